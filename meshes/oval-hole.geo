// A 900 x 600 plate with an oval hole. Mesh it with: gmsh -2 oval-hole.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 900, 600};
Disk(2) = {450, 300, 0, 180, 80};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

hole() = Curve In BoundingBox{1, 1, -1, 899, 599, 1};
outline() = Curve{:};
outline() -= hole();
Physical Surface("plate") = {3};
Physical Curve("outline") = outline();
Physical Curve("hole") = hole();

Mesh.MeshSizeMax = 70;
Mesh.MeshSizeFromCurvature = 10;
Mesh.MeshSizeMin = 40;
Mesh.RecombineAll = 1;
Mesh.ElementOrder = 2;
