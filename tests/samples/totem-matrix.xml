<TrafficMatrixFile>
  <info><units><unit type="bandwidth" value="mbps"/></units></info>
  <IntraTM ASID="1"><src id="1"><dst id="1">9</dst><dst id="2">0.25</dst></src></IntraTM>
</TrafficMatrixFile>
