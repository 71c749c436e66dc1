peaklist start
mz=500.25
fragmentation=HCD
charge=2
header=made-up-1
147.125 10.5
260.25 200
389.5 3
peaklist end
peaklist start
mz=620.5
fragmentation=HCD
charge=3
header=made-up-2
175.125 7
804.75 1500.25
peaklist end
