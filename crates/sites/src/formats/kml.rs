//! KML placemarks. Each folder is a layer.
//!
//! This walks the XML itself: the `kml` crate keeps no line numbers, and panics on a point that
//! has no coordinates.

use std::collections::BTreeMap;

use roxmltree::{Document, Node, NodeId};

use super::Layer;
use crate::SitesError;
use crate::error::quoted;
use crate::table::Table;
use crate::table::geometry::{Ring, Shape};
use crate::table::text::Lines;

/// The layer that holds the placemarks of every folder.
const ALL_FOLDERS: &str = "all";

pub fn is_kml(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(2000)];
    text.trim_start().starts_with('<')
        && ["<kml", "<Document", "<Placemark"].iter().any(|tag| start.contains(tag))
}

pub fn only_links() -> SitesError {
    SitesError::new("this KML only links to a map elsewhere; export that map with its placemarks")
}

fn is(node: &Node, tag: &str) -> bool {
    node.tag_name().name() == tag
}

fn child_text<'a>(node: Node<'a, '_>, tag: &str) -> &'a str {
    node.children().find(|child| is(child, tag)).and_then(|child| child.text()).unwrap_or("").trim()
}

/// Tuples of longitude, latitude and perhaps height, with spaces between the tuples.
fn coordinates(node: Node) -> Result<Vec<[f64; 2]>, String> {
    let text = child_text(node, "coordinates");
    let tight = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let tuple = |tuple: &str| {
        let mut numbers = tuple.split(',').map(|number| number.parse().ok());
        Some([numbers.next()??, numbers.next()??]).filter(|_| numbers.count() <= 1)
    };
    let points = tight.split_whitespace().map(tuple).collect::<Option<_>>();
    points.ok_or_else(|| format!("the coordinates are {}", quoted(text)))
}

fn add(shape: &mut Shape, placemark: Node) -> Result<(), String> {
    for node in placemark.descendants() {
        let is_hole = node.parent().is_some_and(|parent| is(&parent, "innerBoundaryIs"));
        match node.tag_name().name() {
            "Point" => coordinates(node)?.into_iter().for_each(|at| shape.add_point(at)),
            "LinearRing" if is_hole => shape.add_ring(&coordinates(node)?, Ring::Hole),
            "LinearRing" => shape.add_ring(&coordinates(node)?, Ring::Outer),
            "LineString" | "Track" => shape.add_line(),
            _ => {}
        }
    }
    Ok(())
}

fn table<'a>(
    text: &str,
    placemarks: impl Iterator<Item = &'a Node<'a, 'a>>,
) -> Result<Table, SitesError> {
    let (mut table, mut lines) = (Table::new("KML", "line"), Lines::new(text));
    table.shapes.declare("EPSG:4326".into())?;
    let mut shape = Shape::default();
    for &placemark in placemarks {
        let record = table.start_record(lines.at(placemark.range().start))?;
        table.set_named("name", child_text(placemark, "name"))?;
        for node in placemark.descendants() {
            let value = match node.tag_name().name() {
                "Data" => child_text(node, "value"),
                "SimpleData" => node.text().unwrap_or("").trim(),
                _ => continue,
            };
            table.set_named(node.attribute("name").unwrap_or(""), value)?;
        }
        let outcome = add(&mut shape, placemark);
        table.shapes.take(record, &mut shape, outcome)?;
    }
    table.count_records_if_lines_are_shared();
    Ok(table)
}

pub fn read(text: &str, is_in_archive: bool) -> Result<Vec<Layer>, SitesError> {
    let document = Document::parse(text).map_err(|error| SitesError::damaged("KML", error))?;
    let placemarks: Vec<Node> =
        document.descendants().filter(|node| is(node, "Placemark")).collect();
    if placemarks.is_empty() && document.descendants().any(|node| is(&node, "NetworkLink")) {
        // In a KMZ, the links may lead to the other files of the archive.
        if is_in_archive {
            return Ok(Vec::new());
        }
        return Err(only_links());
    }
    let mut folders: BTreeMap<u32, Vec<Node>> = BTreeMap::new();
    for &placemark in &placemarks {
        let folder = placemark.parent().map_or(0, |folder| folder.id().get());
        folders.entry(folder).or_default().push(placemark);
    }
    // A folder that holds one placemark and its picture is no layer of its own.
    if folders.len() < 2 || folders.len() == placemarks.len() {
        return table(text, placemarks.iter()).map(Layer::only);
    }
    let mut layers = Vec::new();
    for (folder, inside) in &folders {
        let name =
            document.get_node(NodeId::new(*folder)).map_or("", |folder| child_text(folder, "name"));
        let name = if name.is_empty() { (layers.len() + 1).to_string() } else { name.into() };
        layers.push(Layer { name, table: table(text, inside.iter()) });
    }
    let with_points =
        |layer: &&Layer| layer.table.as_ref().is_ok_and(|table| !table.shapes.at.is_empty());
    if layers.iter().filter(with_points).count() > 1 {
        layers.push(Layer { name: ALL_FOLDERS.into(), table: table(text, placemarks.iter()) });
    }
    Ok(layers)
}
