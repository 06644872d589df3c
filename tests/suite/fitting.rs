//! Which messages fit a template, and what their headers keep.

use bufr_derive::Bufr;
use bufr_runtime::{DateTime, Decode, Descriptor, Encode, ErrorKind};
use bufr_tables::Tables;
use bufr_templates::gnss::Observation;
use bufr_templates::ro::Occultation;
use bufr_tests::reference::wrap;

use crate::{NETWORK, OCCULTATION, decode, encode, header, parse};

/// `list` with its sequences replaced by their members, `depth` levels down.
fn expanded(mut list: &[Descriptor], depth: usize) -> Vec<Descriptor> {
    let mut out = Vec::new();
    while let Some((&first, rest)) = list.split_first() {
        list = rest;
        match first.f() {
            3 if depth > 0 => {
                out.extend(expanded(&Tables::wmo(13).sequence(first).unwrap().members, depth - 1))
            }
            1 => {
                let factor = usize::from(first.y() == 0);
                let covered;
                (covered, list) = rest.split_at(usize::from(first.x()) + factor);
                let body = expanded(covered, depth);
                out.push(Descriptor::new(1, (body.len() - factor) as u8, first.y()));
                out.extend(body);
            }
            _ => out.push(first),
        }
    }
    out
}

#[test]
fn a_sequence_may_be_expanded_to_any_depth() {
    let message = parse(OCCULTATION);
    for depth in 1..4 {
        let mut list = expanded(Occultation::DESCRIPTORS, depth);
        let bytes = wrap(&list, message.header(), 1, message.data());
        assert_eq!(decode::<Occultation>(&bytes), decode(OCCULTATION));

        // A replication that covers one descriptor less is another layout.
        let replication = list.iter_mut().find(|descriptor| descriptor.f() == 1).unwrap();
        *replication = Descriptor::new(1, replication.x() - 1, 0);
        let error = Occultation::fit(&parse(&wrap(&list, message.header(), 1, message.data())))
            .unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::OtherTemplate { .. }), "{error}");
    }
}

#[test]
fn another_template_is_named() {
    let error = Occultation::decode(&parse(NETWORK)).unwrap_err();
    assert_eq!(error.to_string(), "another template: descriptor 1 is 307022, not 310026");
}

#[test]
fn a_tail_is_read_past_only_where_that_is_safe() {
    let tail = Descriptor::new(0, 1, 16);
    let subsets = decode::<Observation>(NETWORK);
    let with_tail = |subsets: &[Observation], compressed| {
        let bytes = encode(subsets, compressed);
        let data = [parse(&bytes).data(), &[0; 4]].concat();
        wrap(&[Observation::DESCRIPTORS[0], tail], parse(&bytes).header(), subsets.len(), &data)
    };
    for (subsets, compressed) in [(&subsets[..], true), (&subsets[..1], false)] {
        let bytes = with_tail(subsets, compressed);
        assert!(Observation::fit(&parse(&bytes)).unwrap().tail().eq([tail]));
        assert_eq!(decode::<Observation>(&bytes), subsets);
    }
    let error = Observation::decode(&parse(&with_tail(&subsets, false))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnreadableTail { first: tail });
}

#[derive(Bufr)]
struct Radiation {
    #[bufr("014028")]
    global: f64,
}

#[derive(Bufr)]
#[bufr(master_version = 13)]
struct OldRadiation {
    #[bufr("014028")]
    global: f64,
}

#[derive(Bufr)]
struct Nesting {
    radiation: Radiation,
}

fn fitting_versions<T: Decode + Encode>() -> Vec<u8> {
    let fits = |version: &u8| {
        let mut header = header::<T>(false);
        header.master_version = *version;
        let fits = T::fit(&parse(&wrap(T::DESCRIPTORS, &header, 0, &[]))).is_ok();
        assert_eq!(T::encode(&header, &[]).is_ok(), fits);
        fits
    };
    [7, 13, 14, 46, 47, 255].into_iter().filter(fits).collect()
}

#[test]
fn only_versions_with_the_same_layout_fit() {
    assert_eq!(fitting_versions::<Occultation>(), [7, 13, 14, 46, 47, 255]);
    // 0 14 028 grew from 16 to 20 bits in version 14.
    assert_eq!(fitting_versions::<Radiation>(), [14, 46, 47, 255]);
    assert_eq!(fitting_versions::<Nesting>(), [14, 46, 47, 255]);
    assert_eq!(fitting_versions::<OldRadiation>(), [7, 13]);
    assert_eq!((Radiation::HEADER.master_version, OldRadiation::HEADER.master_version), (14, 13));
}

#[test]
fn headers_survive_in_both_editions() {
    let mut sent = header::<Observation>(true);
    (sent.centre, sent.sub_centre, sent.update_sequence, sent.observed) = (74, 21, 2, false);
    (sent.section1_local, sent.section2) = (b"abc", Some(&b"keys"[..]));
    let subsets = decode::<Observation>(NETWORK);
    assert_eq!(*parse(&Observation::encode(&sent, &subsets).unwrap()).header(), sent);

    (sent.edition, sent.international_subcategory) = (3, 255);
    for (year, octet) in [(1970, 70), (2000, 100), (2001, 1), (2069, 69), (2070, 170)] {
        sent.time = DateTime::new(year, 2, 3, 4, 5, 0);
        let bytes = Observation::encode(&sent, &subsets).unwrap();
        assert_eq!((*parse(&bytes).header(), bytes[20], bytes.len() % 2), (sent, octet, 0));
        assert_eq!(decode::<Observation>(&bytes), subsets);
    }
    sent.centre = 300;
    let error = Observation::encode(&sent, &subsets).unwrap_err();
    assert_eq!(error.to_string(), "centre: 300 is outside the range 0 to 255 of this edition");
}

/// The file restates 3 01 150, which came with version 28, and so makes it known in every version.
#[test]
fn section_1_states_a_version_that_has_every_published_entry() {
    #[derive(Bufr)]
    #[bufr(template = "301150 307080", tables = "fixtures/newer-entries.csv")]
    struct Picked {}

    #[derive(Bufr)]
    #[bufr(template = "301192", tables = "fixtures/newer-entries.csv")]
    struct Local {}

    #[derive(Bufr)]
    struct Outer {
        _local: Local,
    }

    #[derive(Bufr)]
    #[bufr(template = "307080", template = "301150 307080", tables = "fixtures/newer-entries.csv")]
    struct Either {}

    let stated = [Picked::HEADER, Local::HEADER, Outer::HEADER].map(|it| it.master_version);
    assert_eq!(stated, [28; 3]);
    let bytes =
        Either::encoder(&Either::HEADER).template(Either::TEMPLATES[1]).encode(&[Either {}]);
    assert_eq!(parse(&bytes.unwrap()).header().master_version, 28);
}

/// A copy of a whole release has today's entries for every version, which hides what each had.
#[test]
fn a_copy_of_the_newest_tables_does_not_stand_for_old_versions() {
    let newest = Tables::default();
    let mut elements = "descriptor,name,unit,scale,reference,width\n".to_owned();
    for element in newest.elements() {
        let bufr_tables::Element { descriptor, unit, scale, reference, width_bits, .. } = &*element;
        elements += &format!("{descriptor},element,\"{unit}\",{scale},{reference},{width_bits}\n");
    }
    let mut sequences = "descriptor,members\n".to_owned();
    for sequence in newest.sequences() {
        let members: Vec<_> = sequence.members.iter().map(ToString::to_string).collect();
        sequences += &format!("{},{}\n", sequence.descriptor, members.join(" "));
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("elements.csv"), elements).unwrap();
    std::fs::write(folder.path().join("sequences.csv"), sequences).unwrap();

    for (descriptors, version) in [("301150 307080", 28), ("309057", 31)] {
        let module = bufr_codegen::Module::new("test").template("Report", descriptors);
        let source = module.tables(folder.path()).source().unwrap();
        let published = format!("{:#x}", u128::MAX << version);
        let constant = &source[source.find("const PUBLISHED").unwrap()..];
        assert!(constant[..120].contains(&published), "{}", &constant[..120]);
    }
}
