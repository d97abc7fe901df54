Creator "x"
graph [ directed 0 stats [ n 3 ]
 node [ id 0 label "A&amp;&#233;" lon 1 lat 2 ]
 node [ id 5 graphics [ x 3.5 y 1 ] ]
 node [ id 2 ]
 edge [ source 0 target 5 dist 1.5 ]
 edge [ source 5 target 2 dist 2 ]
]
