use bufr_runtime::{Count, Descriptor, Encoding};
use bufr_tables::{Irregularity, Layout, LayoutError, Limits, Node, Tables};

use crate::descriptors;

const LOCAL: &str = "\
descriptor,members
360002,101000 031001
301192,301193
301193,004001 301192
301194,102002 004001
301195,301196 301196 301196 301196 301196 301196 301196 301196
301196,301011 301011 301011 301011 301011 301011 301011 301011";

const LOCAL_FACTORS: &str = "\
descriptor,name,unit,scale,reference,width
031192,Wide count,Numeric,0,0,32
031193,Count as wide as 031001,Numeric,0,0,8
031195,Too wide,Numeric,0,0,33
031196,Scaled,Numeric,1,0,8
031197,Shifted,Numeric,0,-1,8
031198,Text,CCITT IA5,0,0,8";

fn resolve(list: &str) -> Result<Layout, LayoutError> {
    let tables = Tables::default().with_text(LOCAL).unwrap().with_text(LOCAL_FACTORS).unwrap();
    Layout::resolve(&tables, &descriptors(list))
}

/// Numbers are `width/scale/reference`, with `!` if they have no missing value.
fn sketch(nodes: &[Node]) -> String {
    let part = |node: &Node| match node {
        Node::Sequence { nodes, .. } => sketch(nodes),
        Node::Replication { count: Count::Fixed(count), body } => {
            format!("{count}x[{}]", sketch(body))
        }
        Node::Replication { body, .. } => {
            format!("{}[{}]", node.factor().unwrap(), sketch(body).trim_start())
        }
        Node::Bitmap(operator) => format!("{operator:?}"),
        Node::Field(field) => match field.encoding {
            Encoding::Number(it) => {
                let mark = if it.has_missing { "" } else { "!" };
                format!("{}/{}/{}{mark}", it.width_bits, it.scale, it.reference)
            }
            Encoding::Text { len_octets } => format!("text{len_octets}"),
            Encoding::NewReference { slot, width_bits } => format!("ref{slot}={width_bits}"),
            Encoding::Rebased { width_bits, scale, slot } => {
                format!("{width_bits}/{scale}/ref{slot}")
            }
            _ => field.descriptor.to_string(),
        },
    };
    nodes.iter().map(part).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_layouts(cases: &[(&str, &str)]) {
    for (list, expected) in cases {
        assert_eq!(sketch(resolve(list).unwrap().nodes()), *expected, "{list}");
    }
}

#[test]
fn operators_change_numbers_and_leave_the_rest() {
    assert_layouts(&[
        ("201130 202129 012101 008023 001015 201000 012101 202000", "18/3/0 6/0/0 text20 16/3/0"),
        ("201130 101000 031001 012101 031021 031001", "031001[18/2/0] 6/0/0 8/0/0!"),
        ("207002 007001 207000 007001", "22/2/-40000 15/0/-400"),
        ("208003 001015 012101 208000 001015", "text3 16/2/0 text20"),
        ("201176 012101", "64/2/0"),
        ("241000 012101 241255 205004", "16/2/0 205004"),
    ]);
}

#[test]
fn new_references_add_up_until_they_are_cancelled() {
    assert_layouts(&[(
        "203010 007001 203255 203012 012101 007001 203255 007001 012101 203000 007001",
        "ref0=10 ref1=12 ref0=12 15/0/ref0 16/2/ref1 15/0/-400",
    )]);
}

#[test]
fn associated_fields_nest_and_outlive_their_sequence() {
    assert_layouts(&[
        (
            "204002 031021 204003 031021 012101 204000 012101 204000 012101",
            "6/0/0 6/0/0 204005 16/2/0 204002 16/2/0 16/2/0",
        ),
        ("303021 012101", "14/-1/0 14/-1/0 6/0/0 204007 16/2/0"),
    ]);
}

#[test]
fn an_element_after_2_06_takes_the_stated_width() {
    assert_layouts(&[
        ("206011 063250", "11/0/0"),
        ("206016 012101", "16/2/0"),
        ("206010 012101", "10/0/0"),
        ("206001 063255 206080 063250", "1/0/0! text10"),
    ]);
}

#[test]
fn data_not_present_spares_coordinates_and_counts() {
    assert_layouts(&[
        ("221003 004001 012101 011001 012101", "12/0/0 16/2/0"),
        ("221004 102000 031001 007001 012101 012101", "031001[15/0/-400] 16/2/0"),
    ]);
}

#[test]
fn replications_count_descriptors_as_written() {
    assert_layouts(&[
        (
            "104000 031002 004001 101000 031000 301012 004002",
            "031002[12/0/0 031000[5/0/0 6/0/0]] 4/0/0",
        ),
        ("101000 031012 030001", "031012[4/0/0]"),
        ("360002 301012 004002", "031001[5/0/0 6/0/0] 4/0/0"),
        ("222000 236000 101002 031031 225255", "Quality Keep 2x[031031] 225255"),
    ]);
}

#[test]
fn any_element_of_class_31_is_a_factor() {
    assert_layouts(&[
        ("101000 031193 004001 101000 031001 004001", "031193[12/0/0] 031001[12/0/0]"),
        ("103000 031001 101000 031192 004001", "031001[031192[12/0/0]]"),
        ("101000 031031 004001 101000 031021 004001", "031031[12/0/0] 031021[12/0/0]"),
        ("100000 031192", "031192[]"),
    ]);
    let layout = resolve("201130 101000 031192 004001").unwrap();
    let [Node::Replication { count, .. }] = layout.nodes() else { panic!("{layout:?}") };
    assert_eq!(*count, Count::Delayed { width_bits: 32 });
    assert_eq!(count.max(), 4_294_967_295);
    assert_eq!(layout.irregularities(), []);
}

#[test]
fn no_operator_reaches_class_31_through_2_06() {
    assert_layouts(&[(
        "204002 031021 206008 031193 206005 031250 206001 031031",
        "6/0/0 8/0/0! 5/0/0! 031031",
    )]);
}

#[test]
fn an_operator_that_leaves_a_replication_is_followed_or_refused() {
    assert_layouts(&[
        ("102003 012101 201130 012101", "1x[16/2/0] 2x[18/2/0] 18/2/0"),
        ("102003 201130 012101", "3x[18/2/0]"),
        ("102000 031001 201130 012101 201000 012101", "031001[18/2/0] 16/2/0"),
        ("102000 031000 012101 201130 008023", "031000[16/2/0] 6/0/0"),
    ]);
    for list in [
        "102000 031001 201130 012101 012101",
        "102000 031001 012101 201130",
        "201130 102000 031001 012101 201000",
        "101000 031001 303021",
        "103000 031000 203010 007001 203255 007001",
    ] {
        assert!(resolve(list).unwrap_err().to_string().contains("depend on the count"), "{list}");
    }
}

#[test]
fn irregularities_are_noted_with_their_place() {
    for (list, irregularity, index) in [
        ("012101 201129 207001 012101", Irregularity::NestedPrecision, 2),
        ("207001 202129 012101", Irregularity::NestedPrecision, 1),
        ("204001 012101", Irregularity::AssociatedFieldWithoutMeaning, 1),
        ("012101 031001 010004", Irregularity::LoneCount, 1),
        ("101002 031012", Irregularity::LoneCount, 1),
        ("204000", Irregularity::NothingToEnd, 0),
    ] {
        let layout = resolve(list).unwrap();
        assert_eq!(layout.irregularities(), [irregularity]);
        assert_eq!(layout.index_of(irregularity), Some(index));
    }
}

#[test]
fn data_not_present_counts_a_sequence_as_one_descriptor() {
    let layout = resolve("221002 302001 004004 012101").unwrap();
    assert_eq!(sketch(layout.nodes()).trim_start(), "5/0/0 16/2/0");
    assert_eq!(layout.irregularities(), []);
}

#[test]
fn errors_name_the_fault_and_its_place() {
    for (list, index, text) in [
        ("004001 102002 004002 063250", 3, "unknown descriptor 063250"),
        ("004001 301192", 1, "in sequence 301192 > 301193: sequence 301192 contains itself"),
        (
            "301194 004002",
            0,
            "102002 runs past the end of its list: it covers 2 descriptors and is followed by 1",
        ),
        ("101002 101000 031001 004001", 1, "delayed replication 101000 must be followed by"),
        ("101000 004001", 0, "an element of class 31, such as 031001 or 031002, not 004001"),
        ("101000 031250 004001", 0, "unknown descriptor 031250"),
        ("101000 031195 004001", 0, "031195 cannot hold a replication's count"),
        ("101000 031196 004001", 0, "031196 cannot hold a replication's count"),
        ("101000 031197 004001", 0, "031197 cannot hold a replication's count"),
        ("101000 031198 004001", 0, "031198 cannot hold a replication's count"),
        ("201177 012101", 1, "012101 would be 65 bits wide"),
        ("201112 012101", 1, "012101 would be 0 bits wide"),
        ("201171 007040 201000 207012 007040", 1, "007040 would be 65 bits wide"),
        ("201170 007040", 1, "more than 64 bits and a sign"),
        ("207012 007040", 1, "more than 64 bits and a sign"),
        ("204040 204040", 1, "80 bits wide"),
        ("206008 301011", 0, "must be followed by an element"),
        ("203010 001015", 1, "which is text"),
        ("209000", 0, "Table C has no operator 209000"),
    ] {
        let error = resolve(list).unwrap_err();
        assert!(error.to_string().contains(text), "{list}: {error}");
        assert_eq!(error.index(), index, "{list}");
    }
}

#[test]
fn limits_bound_depth_and_size() {
    let tables = Tables::default().with_text(LOCAL).unwrap();
    let within = |max_depth, max_descriptors| {
        let mut limits = Limits::default();
        (limits.max_depth, limits.max_descriptors) = (max_depth, max_descriptors);
        let layout = Layout::resolve_within(&tables, &descriptors("301195"), limits);
        layout.err().map(|error| error.kind().to_string()).unwrap_or_default()
    };
    assert_eq!(within(3, 265), "");
    assert_eq!(within(2, 265), "sequences and replications nest deeper than the limit of 2");
    assert_eq!(within(3, 264), "the descriptors expand to more than the limit of 264");
}

/// Unrolls a layout, taking `passes` for every delayed count.
fn unrolled(nodes: &[Node], passes: usize, out: &mut Vec<(Descriptor, Encoding)>) {
    for node in nodes {
        match node {
            Node::Field(field) => out.push((field.descriptor, field.encoding)),
            Node::Replication { count, body } => {
                let count = if count.factor().is_some() { passes } else { count.max() };
                (0..count).for_each(|_| unrolled(body, passes, out));
            }
            _ => unreachable!("the lists have neither sequences nor bitmaps"),
        }
    }
}

#[test]
fn a_replication_reads_like_its_body_written_out() {
    let words = descriptors(
        "012101 007001 001015 008023 201130 201000 202129 202000 204001 204000 207001 207000 208002 208000",
    );
    let mut random = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for _ in 0..3000 {
        let [before, body, after] = [(); 3].map(|()| {
            Vec::from_iter((0..random.usize(1..4)).map(|_| words[random.usize(..words.len())]))
        });
        let passes = random.u8(..4);
        let head = match random.bool() && passes > 0 {
            true => vec![Descriptor::new(1, body.len() as u8, passes)],
            false => vec![Descriptor::new(1, body.len() as u8, 0), Descriptor::new(0, 31, 1)],
        };
        let fields = |parts: &[&[Descriptor]]| {
            let layout = Layout::resolve(&Tables::default(), &parts.concat()).ok()?;
            let mut fields = Vec::new();
            unrolled(layout.nodes(), passes.into(), &mut fields);
            Some(fields)
        };
        if let Some(replicated) = fields(&[&before, &head, &body, &after]) {
            assert_eq!(Some(replicated), fields(&[&before, &body.repeat(passes.into()), &after]));
            accepted += 1;
        }
    }
    assert!(accepted > 2000, "{accepted}");
}
