// Sand, with a wall of clay that reaches most of the way across.
Point(1) = {0, 0, 0, 1}; Point(2) = {0.9, 0, 0, 1}; Point(3) = {1.1, 0, 0, 1}; Point(4) = {2, 0, 0, 1};
Point(5) = {2, 1, 0, 1}; Point(6) = {0, 1, 0, 1}; Point(7) = {0.9, 0.6, 0, 1}; Point(8) = {1.1, 0.6, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 7}; Line(3) = {7, 8}; Line(4) = {8, 3}; Line(5) = {3, 4};
Line(6) = {4, 5}; Line(7) = {5, 6}; Line(8) = {6, 1}; Line(9) = {3, 2};
Curve Loop(1) = {1:8}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, 9}; Plane Surface(2) = {2};

Physical Surface("sand") = {1};
Physical Surface("clay") = {2};
Physical Curve(".bc_inflow") = {8};
Physical Curve(".bc_outflow") = {6};
