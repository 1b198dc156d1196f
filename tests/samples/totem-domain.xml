<domain ASID="1">
  <info><units><unit type="bandwidth" value="kbps"/><unit type="delay" value="ms"/></units></info>
  <topology>
    <nodes><node id="1"><location latitude="0" longitude="0"/></node><node id="2"/></nodes>
    <links>
      <link id="up"><from node="1"/><to node="2"/><bw>1000</bw><delay>3</delay><srlgs><srlg>7</srlg><srlg>8</srlg></srlgs></link>
      <link id="down"><from node="2"/><to node="1"/><capacity value="2000"/></link>
    </links>
  </topology>
  <igp><links><link id="up"><static><metric>20.0</metric></static></link><link id="down"><static/></link></links></igp>
</domain>
