//! Files as people save them.

use m2m_sites::{Layout, Options, Positions, Remedy, Unit, read};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CLEAN: [[f64; 2]; 2] = [[8.54, 47.37], [-8.5, -47.25]];

fn parse(text: &str) -> Positions {
    read(text.as_bytes(), &Options::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn with(change: impl Fn(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[test]
fn every_spelling_gives_the_same_points() {
    for text in [
        "lon,lat\n8.54,47.37\n-8.5,-47.25",
        "\u{feff}LATITUDE,Longitude\r\n47.37,8.54\r\n\r\n,\r\n-47.25,-8.5\r\n",
        "lat,lng\r47.37,8.54\r-47.25,-8.5\r",
        "sep=;\nname;Lat;Long\na;47,37;8,54\nb;-47,25;−8,5\n",
        "Meters by lat, lon\n\n,id,lat,lon,\n0,\"a, \"\"b\"\"\nc\",\"47,37\",\"8,54\",x\n1,d,-47.25,-8.5,y,z\n",
        "name\tLatitude (deg)\tLongitude (deg)\nMain Street\t47.37\t8.54\n\t-47.25\t-8.5\n",
        "  lon   lat\n  8.54 \t47.37\n -8.5  -47.25\n",
        "lon lat\n8,54 47,37\n-8,5 -47,25\n",
        "id, \"lat\", \"lon\"\n1, \"47.37\", \"8.54\"\n2, -47.25, -8.5\n",
        "id,WKT\n1,POINT (8.54 47.37)\n2,SRID=4326;Point Z(-8.5 -47.25 3)\n",
        "Export\nid;geom\n1;POINT(8.54 47.37)\n2;POINT(-8.5 -47.25)\n",
        "POINT (8.54 47.37)\nPOINT (-8.5 -47.25)\n",
        "LTE,228,1,5,77,,8.54,47.37,1000,3,1,1,1,0\nGSM,228,1,5,78,,-8.5,-47.25,1000,3,1,1,1,0\n",
        r#"{"coordinates":[[8.54,47.37,400],[-8.5,-47.25,null]],"type":"MultiPoint"}"#,
        r#"{"features":[{"properties":null,"geometry":{"coordinates":[8.54,47.37],"type":"Point"},"type":"Feature"},
           {"type":"Feature","geometry":{"type":"MultiPoint","coordinates":[[-8.5,-47.25]]}}],"type":"FeatureCollection"}"#,
        "{\"type\":\"Point\",\"coordinates\":[8.54,47.37]}\n{\"type\":\"Point\",\"coordinates\":[-8.5,-47.25]}\n",
    ] {
        let positions = parse(text);
        assert_eq!(
            (&positions.coordinates[..], positions.unit),
            (&CLEAN[..], Unit::Degrees),
            "{text}"
        );
    }
}

#[test]
fn every_encoding_keeps_the_ids() {
    let text = "id,lon,lat\nZürich €,8.54,47.37\n";
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        (mark.to_owned() + text).encode_utf16().flat_map(order).collect()
    };
    let windows = b"id,lon,lat\nZ\xfcrich \x80,8.54,47.37\n".to_vec();
    for bytes in [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        windows,
    ] {
        assert_eq!(read(&bytes, &Options::default()).unwrap().id(0), "Zürich €");
    }
    let feature = r#"{"type":"Feature","properties":{"kind":1,"PoleID":"7-2"},"geometry":{"type":"Point","coordinates":[1,2]}}"#;
    assert_eq!(parse(feature).id(0), "7-2");
}

#[test]
fn an_ambiguous_file_names_its_line_and_its_remedy_works() {
    let metres = with(|options| options.unit = Some(Unit::Metres));
    let skip = with(|options| options.skip_bad_rows = true);
    let numbered = with(|options| {
        (options.columns, options.unit) = (Some(["2".into(), "1".into()]), Some(Unit::Degrees))
    });
    for (text, line, remedy, options) in [
        ("\n47.37,8.54\n", 2, Remedy::Columns, &numbered),
        ("lat1,lon1\n47.37,8.54\n", 1, Remedy::Columns, &numbered),
        ("old lat,old lon,new lat,new lon\n1,2,3,4\n", 1, Remedy::Columns, &numbered),
        ("Title\nx,y\n1,2\n", 2, Remedy::Unit, &metres),
        ("wkt\nPOINT (2683000 1247000)\n", 2, Remedy::Unit, &metres),
        ("lat,lon\r\n1,2\r\n\r\nNA,3\r\n", 4, Remedy::SkipBadRows, &skip),
        ("lat,lon\n1,2\n95,3\n", 3, Remedy::SkipBadRows, &skip),
        ("lat,lon\n1.5,2.5\n47,37,8,54\n", 3, Remedy::SkipBadRows, &skip),
        (
            "{\"type\":\"Point\",\"coordinates\":[1,2]}\n{\"type\":\"Feature\",\"geometry\":null}",
            2,
            Remedy::SkipBadRows,
            &skip,
        ),
    ] {
        let error = read(text.as_bytes(), &Options::default()).unwrap_err();
        assert_eq!((error.line, error.remedy), (Some(line), Some(remedy)), "{text}: {error}");
        let settled = read(text.as_bytes(), options).unwrap();
        assert_eq!(settled.coordinates.len(), 1, "{text}");
        assert_eq!(
            settled.notices.iter().any(|notice| notice.contains("Skipped")),
            remedy == Remedy::SkipBadRows
        );
    }
    for (text, cause) in [
        ("x_m,y_m\n\"1,234\",5\n", "thousands"),
        ("lat,lon,note\n1,2,\"a\n3,4,b\n", "quote"),
        ("x_m;y_m\n1.300;250\n", "thousands"),
        ("id,x_m,y_m\na,1,2\nTotal,1,2\n", "total"),
        ("", "empty"),
        ("lat,lon\n", "no position"),
    ] {
        assert!(
            read(text.as_bytes(), &Options::default()).unwrap_err().cause.contains(cause),
            "{text}"
        );
    }
}

#[test]
fn distances_match_the_lengths_of_a_degree_on_the_ellipsoid() {
    // One degree of longitude is 111.319 km at the equator and 55.800 km at 60°; one of latitude
    // is 110.574 km at the equator and 111.694 km at the pole.
    for (rows, km) in [
        ("179.95,0\n-179.95,0", 11.1319),
        ("-70.05,-60\n-69.95,-60", 5.5800),
        ("359.95,60\n0.05,60", 5.5800),
        ("20,-0.05\n20,0.05", 11.0574),
        ("0,89.95\n180,89.95", 11.1694),
    ] {
        let layout =
            Layout::new(Some(&parse(&format!("lon,lat\n{rows}"))), None, &Options::default())
                .unwrap();
        let [a, b] = layout.devices.unwrap()[..] else { panic!() };
        assert!(((a[0] - b[0]).hypot(a[1] - b[1]) - km).abs() < 2e-4, "{rows}");
    }
}

#[test]
fn a_layout_merges_sites_and_refuses_what_does_not_fit_one_map() {
    let (devices, options) =
        (parse("x (m),y (m)\n0,0\n2000,0\n2000,2000\n0,2000\n900,900\n"), Options::default());
    let layout =
        Layout::new(Some(&devices), Some(&parse("x_km,y_km\n1,1\n1,1\n")), &options).unwrap();
    assert_eq!(layout.region, [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]);
    assert_eq!((layout.stations.unwrap().len(), layout.notices.len()), (1, 1));

    let remedy = |a: &str, b: &str| {
        Layout::new(Some(&parse(a)), Some(&parse(b)), &options).unwrap_err().remedy
    };
    assert_eq!(remedy("lon,lat\n8.5,47.3", "lat,lon\n8.5,47.3"), Some(Remedy::AllowFarApart));
    assert_eq!(remedy("lon,lat\n8.5,47.3\n0,0", "lon,lat\n8.5,47.3"), Some(Remedy::MaxExtent));
    assert_eq!(remedy("lon,lat\n8.5,47.3", "x_m,y_m\n8.5,47.3"), None);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn written_tables_read_back(
        rows in prop::collection::vec((-180.0..180.0, -90.0..90.0, "[a-zé\",; ]{0,8}[a-z]"), 1..20),
        delimiter in prop::sample::select(vec![",", ";", "\t", " "]),
        newline in prop::sample::select(vec!["\n", "\r\n", "\n\n"]),
        (decimal_comma, title) in any::<(bool, bool)>(),
    ) {
        let number = |value: f64| if decimal_comma { format!("\"{value}\"").replace('.', ",") } else { value.to_string() };
        let mut lines = vec![["id", "Lat", "LON"].join(delimiter)];
        lines.extend(rows.iter().map(|(lon, lat, id)| [format!("\"x{}\"", id.replace('"', "\"\"")), number(*lat), number(*lon)].join(delimiter)));
        if title {
            lines.insert(0, "Meters, north district".into());
        }
        let positions = parse(&lines.join(newline));
        prop_assert_eq!(positions.coordinates.len(), rows.len());
        for (i, (lon, lat, id)) in rows.iter().enumerate() {
            prop_assert_eq!((positions.coordinates[i], positions.id(i)), ([*lon, *lat], format!("x{id}")));
        }
    }

    #[test]
    fn a_damaged_file_gives_finite_points_or_an_error(
        start in prop::sample::select(vec!["id,lat,lon\na,1.5,2\nb,1,2.5\n", r#"{"type":"MultiPoint","coordinates":[[1,2],[1.5,2]]}"#]),
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let mut bytes = start.as_bytes().to_vec();
        for (at, byte) in damage {
            *at.get_mut(&mut bytes) = byte;
        }
        match read(&bytes, &Options::default()).and_then(|file| Layout::new(Some(&file), None, &Options::default())) {
            Ok(layout) => prop_assert!(layout.region.len() >= 3 && layout.region.iter().flatten().all(|at| at.is_finite())),
            Err(error) => prop_assert!(!error.cause.is_empty()),
        }
    }
}
