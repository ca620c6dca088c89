use super::{FileMesh, Region, text};
use crate::element::lagrange::{Shape, quadrature};
use crate::error::Result;
use crate::mesh::Mesh;
use crate::vector::Vec3;
use std::path::Path;

/// A 2 × 1 plate: a quadrilateral and two triangles, one of which runs clockwise.
const GMSH_2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n4\n0 9 \"Corner\"\n1 1 \"Loaded end\"\n2 1 \"Sheet\"\n2 2 \"Square\"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 1 0 0\n30 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n$EndNodes
$Elements\n6\n1 15 2 9 1 30\n2 1 2 1 1 30 6\n3 3 2 1 1 1 2 5 4\n4 3 2 2 1 1 2 5 4
5 2 2 1 2 2 30 6\n6 2 2 1 2 2 5 6\n$EndElements\n";

/// The same plate.
const GMSH_4: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat
$PhysicalNames\n4\n0 9 \"Corner\"\n1 1 \"Loaded end\"\n2 1 \"Sheet\"\n2 2 \"Square\"\n$EndPhysicalNames
$Entities\n1 1 2 0\n1 2 0 0 1 9\n1 2 0 0 2 1 0 1 -1 2 1 -2
1 0 0 0 1 1 0 2 1 2 0\n2 1 0 0 2 1 0 1 1 0\n$EndEntities
$Nodes\n2 6 1 30\n2 1 0 3\n1\n2\n30\n0 0 0\n1 0 0\n2 0 0
2 2 1 3\n4\n5\n6\n0 1 0 0.5 0.5\n1 1 0 0.5 0.5\n2 1 0 0.5 0.5\n$EndNodes
$Elements\n4 5 1 6\n0 1 15 1\n1 30\n1 1 1 1\n2 30 6\n2 1 3 1\n3 1 2 5 4
2 2 2 2\n5 2 30 6\n6 2 5 6\n$EndElements\n";

/// And again.
const ABAQUS: &str = "** A comment\n*Heading\nA plate, by hand\n*node, nset=Nall
1, 0., 0.\n2, 1.0D0, 0\n30, 2, , 0\n4,0,1,0,\n5, 1, 1\n6, 2, 1
*ELEMENT, TYPE=S4R,\n ELSET=Square\n3, 1, 2,\n 5, 4\n*Element, type=S3\n5, 2, 30, 6\n6, 2, 5, 6
*Elset, elset=Sheet, generate\n1, 100\n*NSET, NSET=\"Loaded end\"\n30, 6,
*Elset, elset=\"Loaded end\"\n5\n*Nset, nset=Corner\n30
*Shell Section, elset=SHEET, material=Steel\n0.01, 5
*Material, name=steel\n*Elastic\n2.1e5, 0.3\n*Plastic\n355, 0\n455, 0.1\n";

/// Two instances of a square, the second turned upright about their common edge.
const ASSEMBLY: &str = "*Part, name=Square\n*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 1, 0\n4, 0, 1, 0
*Element, type=S4, elset=Skin\n1, 1, 2, 3, 4\n*End Part\n*Assembly, name=Assembly
*Instance, name=Floor, part=Square\n*End Instance
*Instance, name=Wall, part=Square\n0, 1, 0\n0, 1, 0, 1, 1, 0, 90\n*End Instance
*Nset, nset=Tip, instance=Wall\n3, 4\n*Nset, nset=Foot\nFloor.1\n*End Assembly\n";

fn file_mesh(bytes: &[u8], merge: Option<f64>) -> Result<FileMesh> {
    FileMesh::parse(text::lines(bytes, "file")?, Path::new("file"), merge)
}

fn cut(file_mesh: &mut FileMesh, order: usize, pieces: usize) -> Result<Mesh> {
    let regions = [Region { name: "shell".into(), thickness: 1.0, offset: 0.0 }];
    Ok(file_mesh.mesh(&regions, &vec![0; file_mesh.cells.len()], order, pieces)?.0)
}

fn mesh(text: &str, order: usize, pieces: usize) -> Mesh {
    cut(&mut file_mesh(text.as_bytes(), None).unwrap(), order, pieces).unwrap()
}

/// The integral of the normal over some elements.
fn facing(mesh: &Mesh, faces: &[usize]) -> Vec3 {
    let each =
        faces.iter().flat_map(|&face| quadrature(mesh.order).map(move |point| (face, point)));
    each.map(|(face, (at, weight))| {
        mesh.elements[face].area_vector(&Shape::at(mesh.order, at), &mesh.nodes) * weight
    })
    .sum()
}

fn points(mesh: &Mesh, set: &str) -> Vec<Vec3> {
    mesh.sets[set].nodes(mesh).into_iter().map(|node| mesh.nodes[node]).collect()
}

fn deck(nodes: &[[f64; 3]], kind: &str, elements: &[Vec<usize>]) -> String {
    let nodes = nodes.iter().enumerate().map(|(i, [x, y, z])| format!("{i}, {x}, {y}, {z}\n"));
    let elements = elements.iter().enumerate().map(|(i, nodes)| {
        format!("{i}{}\n", nodes.iter().map(|node| format!(", {node}")).collect::<String>())
    });
    let (nodes, elements): (String, String) = (nodes.collect(), elements.collect());
    format!("*NODE\n{nodes}*ELEMENT, TYPE={kind}\n{elements}")
}

#[test]
fn every_format_gives_a_conforming_plate_with_its_places() {
    for text in [GMSH_2, GMSH_4, ABAQUS] {
        for (order, pieces) in [(1, 1), (2, 1), (3, 2), (2, 3)] {
            let mesh = mesh(text, order, pieces);
            assert_eq!(mesh.elements.len(), 10 * pieces * pieces);
            // Euler's formula for a disc, which fails if any node is doubled.
            let (spacings, cells) = (order * pieces, 10 * (order * pieces).pow(2));
            assert_eq!(mesh.nodes.len(), 1 + cells + 6 * spacings);
            assert!((facing(&mesh, &mesh.sets["sheet"].faces) - Vec3::Z * 2.0).norm() < 1e-12);
            assert!((facing(&mesh, &mesh.sets["square"].faces) - Vec3::Z).norm() < 1e-12);
            assert_eq!(mesh.sets["loaded end"].sides.len(), 2 * pieces);
            assert_eq!(mesh.sets["loaded end"], mesh.sets["right"]);
            assert_eq!(mesh.sets["edges"].sides.len(), 12 * pieces);
            assert_eq!(points(&mesh, "corner"), [Vec3::X * 2.0]);
        }
    }
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for text in [GMSH_2, GMSH_4, ABAQUS] {
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let texts = [text.replace('\n', " \r\n"), text.replace('\n', "\r"), text.to_uppercase()];
        for bytes in texts.map(String::into_bytes).into_iter().chain([wide]) {
            let other = cut(&mut file_mesh(&bytes, None).unwrap(), 2, 1).unwrap();
            let plain = mesh(text, 2, 1);
            assert_eq!((other.nodes, other.sets), (plain.nodes, plain.sets));
        }
    }
}

#[test]
fn sections_and_materials_are_read_and_the_rest_is_owned_up_to() {
    let text = format!("{ABAQUS}*Step\n*Boundary\n1, 1, 6\n*Node Print\nU\n*End Step");
    let file_mesh = file_mesh(text.as_bytes(), None).unwrap();
    let section = &file_mesh.sections[0];
    assert_eq!((section.thickness, section.material.elastic), (Some(0.01), Some([2.1e5, 0.3])));
    assert_eq!(section.material.plastic, [[0.0, 355.0], [0.1, 455.0]]);
    assert!(file_mesh.warnings[0].ends_with("*STEP (line 34), *BOUNDARY (line 35)"));
}

#[test]
fn instances_are_placed_and_joined_only_on_request() {
    let apart = file_mesh(ASSEMBLY.as_bytes(), None).unwrap();
    assert!(apart.warnings[0].contains("slit"));
    let mut joined = file_mesh(ASSEMBLY.as_bytes(), Some(1e-6)).unwrap();
    let mesh = cut(&mut joined, 1, 1).unwrap();
    assert_eq!((mesh.nodes.len(), mesh.parts.len(), joined.warnings.len()), (6, 2, 0));
    assert!(points(&mesh, "tip").iter().all(|p| (p[1] - 1.0).hypot(p[2] - 1.0) < 1e-12));
    assert_eq!(points(&mesh, "foot"), [Vec3::ZERO]);
    assert_eq!(mesh.sets["skin"].faces.len(), 2);
    assert!((facing(&mesh, &mesh.sets["wall.skin"].faces) + Vec3::Y).norm() < 1e-12);
}

#[test]
fn two_groups_of_one_name_draw_a_warning() {
    let shared = file_mesh(GMSH_4.replace("Corner", "Sheet").as_bytes(), None).unwrap();
    assert!(shared.warnings[0].contains("line 8: the group of line 6 is named \"Sheet\" too"));
}

#[test]
fn a_group_without_elements_never_means_the_built_in_place() {
    let empty = GMSH_2.replace("1 1 \"Loaded end\"", "1 7 \"Edges\"");
    assert!(!mesh(&empty, 1, 1).sets.contains_key("edges"));
    // With Mesh.SaveAll, version 2.2 keeps the names but puts every element in group 0.
    let (head, _) = GMSH_2.split_once("$Elements").unwrap();
    let all = format!("{head}$Elements\n1\n1 3 2 0 1 1 2 5 4\n$EndElements");
    assert!(file_mesh(all.as_bytes(), None).unwrap_err().to_string().contains("Mesh.SaveAll"));
}

#[test]
fn a_hanging_node_draws_a_warning() {
    let xy = [(0, 0), (2, 0), (2, 2), (0, 2), (4, 0), (4, 1), (4, 2), (2, 1)];
    let nodes = xy.map(|(x, y)| [f64::from(x), f64::from(y), 0.0]);
    let text = deck(&nodes, "S4", &[vec![0, 1, 2, 3], vec![1, 4, 5, 7], vec![7, 5, 6, 2]]);
    assert!(file_mesh(text.as_bytes(), None).unwrap().warnings[0].contains("node 7 touches"));
}

#[test]
fn a_set_of_rim_nodes_leaves_out_the_triangle_at_a_corner() {
    let mesh = mesh(&format!("{ABAQUS}*Nset, nset=Bend\n1, 2, 30, 6"), 2, 1);
    assert_eq!(mesh.sets["bend"], mesh.union(["bottom", "right"].map(|s| mesh.sets[s].clone())));
}

#[test]
fn curved_elements_keep_their_surface_when_cut() {
    let height = |x: f64, y: f64| 0.1 * x * x - 0.2 * x * y + 0.05 * y * y;
    let square = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)];
    let nodes = square.map(|(x, y)| [f64::from(x), f64::from(y), height(x.into(), y.into())]);
    let elements =
        [("S8R", (0..8).collect()), ("S9R5", (0..9).collect()), ("S6", vec![0, 2, 1, 8, 5, 4])];
    for (kind, element) in elements {
        let mesh = mesh(&deck(&nodes, kind, &[element]), 3, 2);
        assert!(mesh.nodes.iter().all(|p| (p[2] - height(p[0], p[1])).abs() < 1e-14), "{kind}");
    }
}

#[test]
fn the_nodes_of_a_cubic_element_stay_where_they_are() {
    let order = [0, 3, 15, 12, 1, 2, 7, 11, 14, 13, 8, 4, 5, 6, 10, 9];
    let mut random = fastrand::Rng::with_seed(1);
    let grid = (0..16).map(|k| Vec3::new(f64::from(k / 4), f64::from(k % 4), 0.1 * random.f64()));
    let grid: Vec<Vec3> = grid.collect();
    let nodes: String =
        grid.iter().zip(0..).map(|(p, k)| format!("{k} {} {} {}\n", p[0], p[1], p[2])).collect();
    let element = order.map(|k| k.to_string()).join(" ");
    let text = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n16\n{nodes}$EndNodes\n\
         $Elements\n1\n1 36 0 {element}\n$EndElements"
    );
    let mesh = mesh(&text, 3, 1);
    assert!((0..16).all(|k| (mesh.nodes[k] - grid[k % 4 * 4 + k / 4]).norm() < 1e-14));
}

#[test]
fn a_tube_faces_outwards_however_its_elements_are_listed() {
    let ring = [(-1.0, -1.0), (0.0, -1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 1.0), (-1.0, 1.0)];
    let nodes: Vec<_> = (0..18).map(|k| [(k / 6) as f64, ring[k % 6].0, ring[k % 6].1]).collect();
    let next = |k: usize| k / 6 * 6 + (k + 1) % 6;
    let mut elements: Vec<_> = (0..12).map(|k| vec![k, next(k), next(k) + 6, k + 6]).collect();
    let first = mesh(&deck(&nodes, "S4", &elements), 2, 1);
    assert_eq!(first.parts.len(), 4);
    for (face, quad) in first.elements.iter().enumerate() {
        assert!(facing(&first, &[face]).dot(first.nodes[quad.nodes[4]]) > 0.0);
    }
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..20 {
        for element in &mut elements {
            element.rotate_left(random.usize(..4));
            if random.bool() {
                element.reverse();
            }
        }
        let other = mesh(&deck(&nodes, "S4", &elements), 2, 1);
        assert_eq!(format!("{other:?}"), format!("{first:?}"));
    }
}

#[test]
fn faults_are_refused_with_their_line() {
    let faults = [
        (ABAQUS, "5, 1, 1\n", "5, 0.2, 0.2\n", "line 13: element 3 is concave"),
        (ABAQUS, "6, 2, 1\n", "6, 3, 0\n", "line 16: element 5 is degenerate"),
        (ABAQUS, "6, 2, 5, 6", "6, 6, 30, 2", "line 17: element 6 has the same corners"),
        (ABAQUS, "6, 2, 5, 6", "6, 2, 5, 7", "line 17: element 6 has node 7"),
        (ABAQUS, "5, 1, 1\n", "5, 1, nan\n", "line 9: a coordinate is \"nan\""),
        (ABAQUS, "5, 1, 1\n", "5, 1,0, 1,0\n", "line 9: node 5 has more than three"),
        (ABAQUS, "type=S3", "type=B31", "line 15: elements of type B31"),
        (ABAQUS, "=Steel", "=Steel, offset=top", "line 26: the offset"),
        (ABAQUS, "=Steel", "=Steel, composite", "line 27: layers are read only"),
        (ABAQUS, "*Elastic", "*Elastic, type=Lamina", "line 29: *ELASTIC with TYPE=LAMINA"),
        (ABAQUS, "*Heading", "*Tie", "line 2: *TIE is not read"),
        (ABAQUS, "nset=Nall", "system=C", "line 4: *NODE with SYSTEM=C"),
        (ASSEMBLY, "*End Part\n", "", "line 10: *INSTANCE is out of place"),
        (GMSH_2, "2.2 0 8", "2.2 1 8\n\x01\0\0\0", "line 12: $Nodes has no $EndNodes"),
        (GMSH_2, "$Nodes\n6", "$Nodes\n7", "line 19: $Nodes has fewer lines"),
        (GMSH_2, "$Elements\n6", "$Elements\n5", "line 27: $Elements has more lines"),
        (GMSH_2, "4 3 2 2 1", "4 3 2 1 1", "line 25: element 4 has the same corners"),
        (GMSH_2, "4 3 2 2 1", "4 4 2 2 1", "line 25: element 4 is of type 4"),
        (GMSH_4, "Square", "SHEET", "line 9: the groups \"SHEET\" and \"Sheet\" (line 8)"),
        (GMSH_4, "$EndElements", "", "is the file cut short?"),
    ];
    for (text, sound, faulty, expected) in faults {
        let error =
            file_mesh(text.replace(sound, faulty).as_bytes(), None).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn mutated_files_give_an_error_or_a_sound_mesh() {
    let words =
        ["0", "-1", "1e29", "1e-300", "18446744073709551615", ",", "\n", "*", "$", "\"", "é"];
    let mut random = fastrand::Rng::with_seed(3);
    let mut meshes = 0;
    for text in
        [GMSH_2, GMSH_4, ABAQUS, ASSEMBLY].into_iter().cycle().take(crate::fuzz::rounds(20_000))
    {
        let mut pieces: Vec<&str> = text.split_inclusive([' ', '\n', ',']).collect();
        for _ in 0..random.usize(1..4) {
            let [here, there] = [0; 2].map(|_| random.usize(..pieces.len()));
            match random.u8(..5) {
                0 => drop(pieces.remove(here)),
                1 => pieces.swap(here, there),
                2 => pieces[here] = pieces[there],
                3 => pieces.insert(here, words[there % words.len()]),
                _ => pieces[here] = words[there % words.len()],
            }
        }
        let merge = random.bool().then_some(0.01);
        let read = file_mesh(pieces.concat().as_bytes(), merge);
        if let Ok(mesh) = read.and_then(|mut file_mesh| cut(&mut file_mesh, random.usize(1..4), 1))
        {
            assert!(mesh.nodes.iter().all(|point| point.norm().is_finite()));
            meshes += 1;
        }
    }
    assert!(meshes > 500, "only {meshes} mutants got as far as a mesh");
}

#[test]
fn a_binary_file_gives_the_mesh_of_its_text_and_an_error_if_cut_short() {
    let plain = mesh(include_str!("../../../tests/meshes/plate-text.msh"), 2, 1);
    let modern = &include_bytes!("../../../tests/meshes/plate-4.msh")[..];
    for bytes in [modern, include_bytes!("../../../tests/meshes/plate-2.msh")] {
        let other = cut(&mut file_mesh(bytes, None).unwrap(), 2, 1).unwrap();
        assert!(other.nodes.iter().zip(&plain.nodes).all(|(a, b)| (*a - *b).norm() < 1e-12));
        assert_eq!((other.nodes.len(), &other.sets), (25, &plain.sets));
        assert!((0..bytes.len() - 2).all(|end| file_mesh(&bytes[..end], None).is_err()));
    }
}
