//! Selectors, and the places that they mean.

use bufr_runtime::schema::Datum;
use bufr_runtime::{Count, Decimal};
use bufr_tables::select::{
    Candidate, Computed, Conversion, Name, ParseSelectorErrorKind as Kind, Part, Places, Selector,
    Tie,
};
use bufr_tables::{Element, Layout, Tables};

use crate::{descriptor, descriptors};

fn places(list: &str) -> Places {
    Places::new(&Layout::resolve(&Tables::default(), &descriptors(list)).unwrap())
}

fn find(places: &Places, selector: &str) -> Vec<Candidate> {
    places.find(&selector.parse().unwrap())
}

fn found_at(places: &Places, selector: &str) -> Vec<usize> {
    find(places, selector).iter().map(|candidate| candidate.place).collect()
}

#[test]
fn selectors_print_in_one_form() {
    for (written, printed) in [
        ("0 12 101", "012101"),
        ("0-12-101->033007", "012101->033007"),
        ("3HourPressureChange", "3HourPressureChange"),
        (" #2#TMDB ", "#2#TMDB"),
        ("a[ 007032 = 1.5/2 , b=MISSING]", "a[007032=1.5/2][b=missing]"),
        ("a[004024=-24]->b->b", "a[004024=-24]->b->b"),
        ("a[b=DE BILT/'x,]y']", "a[b='DE BILT'/'x,]y']"),
        ("a->associatedField->associatedFieldSignificance", "a->associatedFieldSignificance"),
    ] {
        let selector: Selector = written.parse().unwrap();
        assert_eq!(selector.to_string(), printed);
        assert_eq!(printed.parse(), Ok(selector));
    }
}

#[test]
fn bad_selectors_say_what_was_expected_and_where() {
    for (text, kind, offset) in [
        ("", Kind::Name, 0),
        ("air temperature", Kind::Name, 0),
        ("012999", Kind::Descriptor, 0),
        ("307080", Kind::Descriptor, 0),
        ("#0#a", Kind::Rank, 1),
        ("#2a", Kind::Rank, 1),
        ("a[b]", Kind::Equals, 3),
        ("a[b<2]", Kind::Equals, 3),
        ("a[b=]", Kind::Value, 4),
        ("a[b=2", Kind::ClosingBracket, 5),
        ("a->", Kind::Name, 3),
        ("a->b->c", Kind::SameAttribute, 6),
        ("a[b=2]c", Kind::End, 6),
    ] {
        let error = text.parse::<Selector>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text}");
    }
    let error = "a[b=2]c".parse::<Selector>().unwrap_err();
    assert_eq!(error.to_string(), "expected `[`, `->` or the end, found `c` in `a[b=2]c`");
}

#[test]
fn any_text_parses_to_what_it_prints_or_to_an_error() {
    let pieces =
        ["a", "012101", "#", "2", "[", "]", "=", "/", ",", "->", "-", " ", "'", "\"", "é", "[b=1"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..random.usize(..8)).filter_map(|_| random.choice(pieces)).collect();
        match text.parse::<Selector>() {
            Ok(selector) => assert_eq!(selector.to_string().parse(), Ok(selector), "{text}"),
            Err(error) => assert!(error.to_string().starts_with("expected"), "{text}"),
        }
    }
}

#[test]
fn conditions_compare_exact_values() {
    let selector: Selector = "a[007032=2/missing][b=Zürich]".parse().unwrap();
    let [height, name] = selector.conditions() else { panic!() };
    assert!(height.accepts(Datum::Number(Decimal::new(200, 2))) && height.accepts_missing());
    assert!(!height.accepts(Datum::Number(Decimal::new(201, 2))));
    assert!(name.accepts(Datum::Text(b"Z\xfcrich")) && !name.accepts_missing());
}

#[test]
fn a_key_stands_for_all_its_descriptors() {
    let places = places("012001 012103 101000 031001 012101");
    assert_eq!(found_at(&places, "airTemperature"), [0, 3]);
    assert_eq!(found_at(&places, "012101"), [3]);
    assert_eq!(found_at(&places, "delayedDescriptorReplicationFactor"), [2]);
}

#[test]
fn a_new_reference_is_no_value() {
    let places = places("203014 007030 203255 012101 007030 012101");
    assert_eq!(found_at(&places, "007030"), [2]);
    assert_eq!(found_at(&places, "012101[007030=5]"), [3]);
}

#[test]
fn a_mnemonic_keeps_the_usual_key_too() {
    let mut element = Element::new(descriptor("012101"), "Temperature", "K", 2, 0, 16);
    element.key = "TMDB".to_owned();
    let tables = Tables::default().with_entries([element], []);
    let places = Places::new(&Layout::resolve(&tables, &descriptors("012101")).unwrap());
    assert_eq!(found_at(&places, "TMDB"), [0]);
    assert_eq!(found_at(&places, "airTemperature"), [0]);
}

#[test]
fn a_coordinate_ends_with_its_item() {
    // Places: 0 latitude, 1 count, [2 temperature, 3 latitude, 4 temperature], 5 count, [6 temperature].
    let places = places("005001 103000 031001 012101 005001 012101 101000 031001 012101");
    let latitude: Name = "latitude".parse().unwrap();
    assert_eq!([2, 4, 6].map(|place| places.in_force(place, &latitude)), [[0], [3], [0]]);
    assert_eq!(places.in_force(0, &latitude), []);
    assert_eq!(places.coordinates(4), [3]);
    assert_eq!(places.coordinates(6), [0]);
}

#[test]
fn a_period_twice_in_a_row_is_a_range() {
    let places = places("004024 004024 012111 004024 012112");
    assert_eq!(find(&places, "012111[timePeriod=-12]")[0].holders, [[0, 1]]);
    assert_eq!(find(&places, "012112[timePeriod=-12]")[0].holders, [[3]]);
}

#[test]
fn places_without_the_qualifier_match_only_missing() {
    let places = places("015037 008023 015037");
    assert_eq!(found_at(&places, "bendingAngle[008023=13]"), [2]);
    assert_eq!(found_at(&places, "bendingAngle[008023=missing]"), [0, 2]);
}

#[test]
fn an_item_takes_its_own_value_or_else_the_nearest_around_it() {
    let places = places("005001 101002 005001 101002 012101");
    let latitudes = find(&places, "latitude");
    assert_eq!(places.in_item(&latitudes, 1)[0].place, 1);
    assert_eq!(places.in_item(&latitudes, 2)[0].place, 0);
    assert_eq!(places.in_item(&find(&places, "012101"), 1), []);
}

#[test]
fn attributes_are_found_by_bitmap_and_by_associated_field() {
    let tied = places("033007 012101 222000 101002 031031 101002 033007");
    assert_eq!(find(&tied, "012101->percentConfidence")[0].tie, Some(Tie::Bitmap(vec![3])));
    assert_eq!(find(&tied, "012101->substitutedValue"), []);

    let associated = places("204002 031021 012101 204000");
    assert_eq!(find(&associated, "012101->associatedField")[0].tie, Some(Tie::Place(1)));
    assert_eq!(find(&associated, "012101->031021")[0].tie, Some(Tie::Place(0)));
}

/// Lists the values of `wanted` as a message would hold them, up to the first delayed replication
/// that has some. Returns whether the list is complete.
fn unroll(
    places: &Places,
    scope: usize,
    wanted: &[usize],
    passes: &[usize],
    out: &mut Vec<(usize, Vec<usize>)>,
) -> bool {
    places.scopes()[scope].parts.iter().all(|part| match *part {
        Part::Field(place) => {
            out.extend(wanted.contains(&place).then(|| (place, passes.to_vec())));
            true
        }
        Part::Replication(inner) => match places.scopes()[inner].count {
            Count::Fixed(items) => (0..usize::from(items))
                .all(|pass| unroll(places, inner, wanted, &[passes, &[pass]].concat(), out)),
            _ => !wanted.iter().any(|&place| places.encloses(inner, places.all()[place].scope)),
        },
        Part::Bitmap(_) => true,
    })
}

fn random_list(random: &mut fastrand::Rng, depth: usize) -> Vec<String> {
    let mut list = Vec::new();
    for _ in 0..random.usize(1..4) {
        if depth > 0 && random.bool() {
            let body = random_list(random, depth - 1);
            let items = random.usize(0..4);
            list.push(format!("1{:02}{items:03}", body.len()));
            list.extend((items == 0).then(|| "031001".to_owned()));
            list.extend(body);
        } else {
            list.push(random.choice(["012101", "007004"]).unwrap().to_owned());
        }
    }
    list
}

#[test]
fn fixed_ranks_equal_those_of_the_unrolled_layout() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let list = random_list(&mut random, 3).join(" ");
        let places = places(&list);
        let candidates = find(&places, "airTemperature");
        let mut unrolled = Vec::new();
        unroll(&places, Places::SUBSET, &found_at(&places, "012101"), &[], &mut unrolled);
        for rank in 1..unrolled.len() + 3 {
            let found = places.fixed_occurrence(&candidates, rank);
            let found = found.map(|it| (candidates[it.candidate].place, it.passes));
            assert_eq!(found.as_ref(), unrolled.get(rank - 1), "rank {rank} of {list}");
        }
    }
}

#[test]
fn unknown_names_have_near_matches() {
    let tables = Tables::default();
    for (typed, meant) in [
        ("airTemprature", "airTemperature"),
        ("wind_speed", "windSpeed"),
        ("Latitude", "latitude"),
        ("dewpoint", "dewpointTemperature"),
    ] {
        let name: Name = typed.parse().unwrap();
        assert!(!name.is_known(&tables));
        assert_eq!(name.near_matches(&tables)[0], meant);
    }
    for old_or_local in ["matrixGeometry", "001211"] {
        assert!(old_or_local.parse::<Name>().unwrap().is_known(&tables), "{old_or_local}");
    }
    for part in Computed::ALL.iter().flat_map(|computed| computed.parts()) {
        assert!(part.parse::<Name>().unwrap().is_known(&tables), "{part}");
    }
}

#[test]
fn units_of_one_quantity_convert() {
    let convert = |from, to, value| Conversion::between(from, to).map(|it| it.apply(value));
    assert_eq!(convert("kt", "m/s", 3600.0), Some(1852.0));
    assert_eq!(convert("C", "K", 0.0), Some(273.15));
    assert_eq!(convert("min", "h", -90.0), Some(-1.5));
    assert_eq!(convert("CODE TABLE", "Common Code table C-11", 7.0), Some(7.0));
    assert_eq!(convert("mon", "d", 1.0), None);
}
