<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="A"><coordinates><x>10</x><y>50</y></coordinates></node>
   <node id="B"><coordinates><x>11</x><y>50</y></coordinates></node>
   <node id="C"><coordinates><x>12</x><y>51</y></coordinates></node>
  </nodes>
  <links>
   <link id="AB"><source>A</source><target>B</target><setupCost>20</setupCost>
    <preInstalledModule><capacity>155</capacity><cost>0</cost></preInstalledModule>
    <additionalModules>
     <addModule><capacity>155</capacity><cost>100</cost></addModule>
     <addModule><capacity>622</capacity><cost>300</cost></addModule>
    </additionalModules>
   </link>
   <link id="BC"><source>B</source><target>C</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="AC"><source>A</source><target>C</target><routingUnit>2</routingUnit><demandValue>31</demandValue></demand>
 </demands>
</network>
