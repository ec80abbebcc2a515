//! Text as people save it.

use m2m_sites::{Layout, Options, Remedy, Unit, read};
use proptest::prelude::*;

use crate::{parse, seeded, with};

const CLEAN: [[f64; 2]; 2] = [[8.54, 47.37], [-8.5, -47.25]];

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
        "\"n\",\"lon\",\"lat\"\n\"7\",1,8.54,47.37\n\"3\",2,-8.5,-47.25\n",
        "lon lat\n1 8.54 47.37\n2 -8.5 -47.25\n",
        "lon\tlat\nfirst\t8.54\t47.37\nsecond\t-8.5\t-47.25\n",
        "# made by \"a script\n# lon lat height\n8.54,47.37,3\n// 1,2,3\n!4,5,6\n-8.5,-47.25,4\n",
        "Node ID lon (deg) lat (deg)\n1 8.54 47.37 # the first\n2 -8.5 -47.25\n",
        "#,lon,lat\n1,8.54,47.37\n2,-8.5,-47.25\n",
        "id,lon,lat\n#1,8.54,47.37\n#2,-8.5,-47.25\n",
        "id,lon,lat,note\nTotal,8.54,47.37\nSum,-8.5,-47.25\n",
        "id,lon,lat,note\na,8.54,47.37,\"Flat 2\n4, 12, 3\"\nb,-8.5,-47.25,a, b\n",
        "Szerokość geograficzna;Długość geograficzna\n47,37;8,54\n-47,25;-8,5\n",
        "BREEDTEGRAAD,LENGTEGRAAD,Länge,Breite\n47.37,8.54,3,1\n-47.25,-8.5,2,2\n",
        "lat,lon,accel_x,accel_y\n47.37,8.54,0.1,0.3\n-47.25,-8.5,0.2,0.1\n",
        "X,Y,lat,lon,Location\n8.54,47.37,47.37,8.54,\"(47.37, 8.54)\"\n-8.5,-47.25,-47.25,-8.5,\n",
        "id,Location 1\na,\"Elm St\n(47.37, 8.54)\"\nb,\"(-47.25, -8.5)\"\n",
        "id;lon/lat\na;8,54 47,37\nb;-8,5 -47,25\n",
        "id;Koordinaten\na;47.37,8.54\nb;-47.25,-8.5\n",
        "g\n\"{'type': 'Point', 'coordinates': [8.54, 47.37]}\"\n\"MULTIPOINT ((-8.5 -47.25))\"\n",
        "id,geom\n1,0101000020E610000014AE47E17A1421408FC2F5285CAF4740\n2,010100000000000000000021C00000000000A047C0\n",
        r#"{"count":2,"data":{"gateways":[{"at":{"lat":47.37,"lng":8.54}},{"at":{"lng":"-8.5","lat":"-47.25"}}]}}"#,
        r#"{"a":{"lat":47.37,"lon":8.54},"b":{"lat":-47.25,"lon":-8.5}}"#,
        r#"[{"where":{"type":"Point","coordinates":[8.54,47.37]}},{"where":{"type":"Point","coordinates":[-8.5,-47.25]}}]"#,
        "{\"lat\":47.37,\"lon\":8.54}\n{\"lat\":-47.25,\"lon\":-8.5}\n",
        r#"{"features":[{"geometry":{"points":[[8.54,47.37],[-8.5,-47.25]]}}],"spatialReference":{"wkid":4326}}"#,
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
fn angles_are_read_in_degrees_minutes_and_seconds() {
    for text in [
        "lat;lon\n33°52'30\"S;70°15'00.0\"W\n",
        "lat,lon\nS 33 52.5,W 70 15\n",
        "lat,lon\n-33:52:30,-70d15m0s\n",
        "Latitud;Longitud\n33º 52′ 30,0″ S;70º 15′ O\n",
        "id;Position\na;33°52'30\"S 70°15'00\"W\n",
        "id;Position\na;W70°15', S33°52.5'\n",
        "Lat,Lat Min,Lat Sec,NS,Lon,Lon Min,Lon Sec,EW\n33,52,30,S,70,15,0,W\n",
        "lat_deg,lat_min,lon_deg,lon_min\n-33,52.5,-70,15\n",
    ] {
        let [[lon, lat]] = parse(text).coordinates[..] else { panic!("{text}") };
        assert!((lon + 70.25).abs() + (lat + 33.875).abs() < 1e-12, "{text}: {lon} {lat}");
    }
    assert_eq!(parse("Breite;Länge\n53°30'N;10°15'O\n").coordinates, [[10.25, 53.5]]);
}

#[test]
fn a_polygon_stands_for_its_centroid() {
    // A square of 4 by 4 less one of 2 by 2 in a corner: (16·2 − 4·1) / 12 on each axis.
    let (outer, hole) = ("[[0,0],[0,4],[4,4],[4,0],[0,0]]", "[[0,0],[2,0],[2,2],[0,2],[0,0]]");
    for text in [
        "wkt\n\"POLYGON ((0 0,4 0,4 4,0 4,0 0),(0 0,2 0,2 2,0 2,0 0))\"".to_owned(),
        "wkt\n\"MULTIPOLYGON (((2 0,4 0,4 4,2 4,2 0)),((0 2,0 4,2 4,2 2,0 2)))\"".to_owned(),
        format!(r#"{{"type":"Polygon","coordinates":[{outer},{hole}]}}"#),
        format!(r#"{{"features":[{{"geometry":{{"rings":[{hole},{outer}]}}}}]}}"#),
    ] {
        let positions = parse(&text);
        let [at] = positions.coordinates[..] else { panic!("{text}") };
        assert!(at.iter().all(|value| (value - 7.0 / 3.0).abs() < 1e-12), "{text}: {at:?}");
        assert!(positions.notices[0].contains("centroid"));
    }
}

#[test]
fn notices_count_comments_and_name_lines() {
    for (text, words) in [
        ("lat,lon\n#1,2\n3,4\n// 5,6\n", "2 commented row(s), at line(s) 2, 4"),
        ("id,lat,lon\na,1,2\nb,1,3\na,1,4\n", "such as `a`, at line 4"),
        ("StreetID,SensorID,lat,lon\n1,a,1,2\n1,b,1,3\n", "ids are from `SensorID`"),
        ("lat,lon,note\n1,2,\"\n3,4,\"\n", "look like rows"),
        ("x_km,y_km\n10.20,53.10\n10.21,53.11\n", "look like degrees"),
        ("x_m,y_m\n1135659,7001667\n", "Web Mercator"),
    ] {
        let notices = parse(text).notices.join(" ");
        assert!(notices.contains(words), "{text}: {notices}");
    }
    let error = read(b"lat,lon\n0,0\n47,8\n0,0\n,\n47,x\n", &Options::default()).unwrap_err();
    assert!(error.cause.contains("3 rows have none, at lines 2, 4, 6"), "{error}");
    assert_eq!(parse("x_m,y_m\n0,0\n3000,0\n3000,500\n").coordinates.len(), 3);

    let layout = |rows: &str| Layout::new(Some(&parse(rows)), None, &Options::default()).unwrap();
    let square = "x_m,y_m\n0,0\n900,0\n900,900\n0,900\n400,500\n";
    assert!(layout(square).notices.is_empty());
    assert!(layout(&format!("{square}7000,300\n")).notices[0].contains("line 7"));
    assert!(layout("x_m,y_m\n0,0\n0.9,0\n0,0.9\n").notices[0].contains("implausibly high"));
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
        ("lat,lon\n7.5,47.37,8.54\n", 1, Remedy::Columns, &numbered),
        ("id,lat,lon\n1,47.37,8.54,12.5\n", 1, Remedy::Columns, &numbered),
        ("Old site lat lon height\n7 47.37 8.54 12.5\n", 1, Remedy::Columns, &numbered),
        (
            "n,road,lat,lon,note\n1,Elm,47.3,8.5,a\n2,Oak, 4,47.3,8.5,b\n",
            3,
            Remedy::SkipBadRows,
            &skip,
        ),
        ("lat,lon\n47.3,8.5\n0,0\n", 3, Remedy::SkipBadRows, &skip),
        ("lat;lon\n47°1'N;8°2'E\n8°2'E;47°1'N\n", 3, Remedy::SkipBadRows, &skip),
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
    assert_eq!(remedy("lon,lat\n8.5,47.3", "lon,lat\n9.5,47.3"), Some(Remedy::AllowFarApart));
    assert_eq!(remedy("lon,lat\n8.5,47.3\n8,30", "lon,lat\n8.5,47.3"), Some(Remedy::MaxExtent));
    assert_eq!(remedy("lon,lat\n8.5,47.3", "x_m,y_m\n8.5,47.3"), Some(Remedy::Crs));
    // No limit can be raised far enough for these.
    assert_eq!(remedy("lon,lat\n8.5,47.3", "lat,lon\n8.5,47.3"), Some(Remedy::SwapAxes));
    assert_eq!(remedy("lon,lat\n8.5,47.3\n1,1", "lon,lat\n8.5,47.3"), None);
}

proptest! {
    #![proptest_config(seeded())]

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
}
