//! GeoJSON points. Features are parsed one at a time, so memory stays near the size of the file.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::columns::id_rank;
use crate::error::quoted;
use crate::text::Lines;
use crate::{Options, Positions, Remedy, SitesError, Unit};

/// Reference systems whose coordinates are longitude and latitude.
const IN_DEGREES: [&str; 4] = ["CRS84", ":4326", ":4258", ":4269"];

/// Any GeoJSON object: a collection, a feature or a geometry.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type", borrow)]
    kind: Cow<'a, str>,
    #[serde(alias = "geometries")]
    features: Option<Vec<&'a RawValue>>,
    geometry: Option<&'a RawValue>,
    coordinates: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    properties: Option<&'a RawValue>,
    crs: Option<Value>,
}

/// The members of an object, in order and not yet parsed.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

fn as_text(raw: &RawValue) -> Option<String> {
    match raw.get() {
        "null" => None,
        text if text.starts_with('"') => serde_json::from_str(text).ok(),
        text => Some(text.into()),
    }
}

struct Reader<'a> {
    text: &'a str,
    lines: Lines<'a>,
    options: &'a Options,
    swapped: bool,
    /// The property that gives the ids, once a feature has shown one.
    id_property: Option<String>,
    found_ids: bool,
    positions: Positions,
}

impl<'a> Reader<'a> {
    fn id(&mut self, feature: &Object) -> Option<String> {
        if let Some(id) = feature.id.filter(|_| self.options.id_column.is_none()) {
            return as_text(id);
        }
        let mut properties = serde_json::Deserializer::from_str(feature.properties?.get());
        let Members(members) = properties.deserialize_map(Members(Vec::new())).ok()?;
        if self.id_property.is_none() {
            let ranked = members.iter().filter_map(|(name, _)| Some((id_rank(name)?, name)));
            self.id_property = ranked.min_by_key(|&(rank, _)| rank).map(|(_, name)| name.clone());
        }
        let wanted = self.id_property.as_ref()?;
        let (_, value) = members.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted))?;
        self.found_ids = true;
        as_text(value)
    }

    fn child(&mut self, raw: &'a RawValue, id: &str, depth: usize) -> Result<(), SitesError> {
        let line = self.lines.at(raw.get().as_ptr().addr() - self.text.as_ptr().addr());
        match serde_json::from_str(raw.get()) {
            Ok(object) if depth < 8 => self.object(&object, id, line, depth + 1),
            _ => self.positions.reject(
                &format!("{} is not a point", quoted(raw.get())),
                line,
                self.options,
            ),
        }
    }

    fn object(
        &mut self,
        object: &Object<'a>,
        id: &str,
        line: usize,
        depth: usize,
    ) -> Result<(), SitesError> {
        let coordinates = object.coordinates.map_or("null", RawValue::get);
        let points: Option<Vec<Vec<Option<f64>>>> =
            match (&*object.kind, &object.features, object.geometry) {
                ("FeatureCollection" | "GeometryCollection", Some(children), _) => {
                    return children.iter().try_for_each(|child| self.child(child, id, depth));
                }
                ("Feature", _, Some(geometry)) => {
                    let id = self.id(object).unwrap_or_default();
                    return self.child(geometry, &id, depth);
                }
                ("Point", ..) => serde_json::from_str(coordinates).ok().map(|point| vec![point]),
                ("MultiPoint", ..) => serde_json::from_str(coordinates).ok(),
                ("Feature", ..) => return self.reject("has no geometry", line),
                (kind, ..) => {
                    return self.reject(&format!("is a {}, not a point", quoted(kind)), line);
                }
            };
        for point in points.filter(|points| !points.is_empty()).unwrap_or_else(|| vec![Vec::new()])
        {
            match point[..] {
                [Some(a), Some(b), ..] => {
                    self.positions.push(if self.swapped { [b, a] } else { [a, b] }, id, line)?
                }
                _ => self.reject(&format!("has the coordinates {}", quoted(coordinates)), line)?,
            }
        }
        Ok(())
    }

    /// Many files are one long line, so the message also counts the points before.
    fn reject(&mut self, what: &str, line: usize) -> Result<(), SitesError> {
        let cause =
            format!("the feature after {} point(s) {what}", self.positions.coordinates.len());
        self.positions.reject(&cause, line, self.options)
    }
}

pub fn read(text: &str, options: &Options) -> Result<Positions, SitesError> {
    let swapped = match options.columns.as_ref().map(|[east, north]| (east.trim(), north.trim())) {
        None | Some(("1", "2")) => false,
        Some(("2", "1")) => true,
        Some(_) => {
            return Err(SitesError::new("GeoJSON has no named columns; give 2,1 to swap its axes"));
        }
    };
    let positions = Positions::new(Unit::Degrees, "GeoJSON points".into());
    let id_property = options.id_column.clone();
    let mut reader = Reader {
        text,
        lines: Lines::new(text),
        options,
        swapped,
        id_property,
        found_ids: false,
        positions,
    };
    // One object, or one per line.
    let mut objects = serde_json::Deserializer::from_str(text).into_iter::<Object>();
    loop {
        let line = reader.lines.at(objects.byte_offset());
        let Some(object) = objects.next() else { break };
        let object = object
            .map_err(|error| SitesError::new(format!("this is not valid GeoJSON: {error}")))?;
        let system = object.crs.as_ref().and_then(|crs| crs["properties"]["name"].as_str());
        if let Some(name) =
            system.filter(|name| !IN_DEGREES.iter().any(|known| name.ends_with(known)))
        {
            let error = SitesError::new(format!(
                "the unit of the reference system {} is not known",
                quoted(name)
            ));
            reader.positions.unit = options.unit.ok_or(error.at(line).settled_by(Remedy::Unit))?;
        }
        reader.object(&object, "", line, 0)?;
    }
    let Reader { mut positions, id_property, found_ids, .. } = reader;
    match id_property {
        Some(name) if found_ids => positions.source += &format!(", ids from {}", quoted(&name)),
        Some(name) => {
            return Err(SitesError::new(format!(
                "no feature has the id property {}",
                quoted(&name)
            )));
        }
        None => {}
    }
    positions.settle_unit(options)?;
    positions.finish()
}
