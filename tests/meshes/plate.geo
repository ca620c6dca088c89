// The plate-*.msh files are this, saved by Gmsh as text and as binary in each version.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Physical Surface("Sheet") = {1};
Physical Curve("Loaded end") = {2};
Physical Point("Corner") = {2};
Transfinite Curve{:} = 3;
Transfinite Surface{1};
Recombine Surface{1};
Mesh.ElementOrder = 2;
