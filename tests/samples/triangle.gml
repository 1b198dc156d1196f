# Three cities.
Creator "a text editor"
graph
[
  node [ id 0 label "Bern" Latitude 46.95 Longitude 7.45 ]
  node [ id 1 label "Gen&egrave;ve" Latitude 46.2 Longitude 6.15 ]
  node [ id 2 label "Z&#xFC;rich" Latitude 47.37 Longitude 8.54 ]
  edge [ source 0 target 1 LinkSpeed "10" LinkSpeedUnits "G" ]
  edge [ source 1 target 2 LinkSpeed "2" LinkSpeedUnits "G" LinkSpeedRaw 2500000000.0 ]
  edge [ source 2 target 0 capacity "10 Gb/s" graphics [ width 3 ] ]
]
