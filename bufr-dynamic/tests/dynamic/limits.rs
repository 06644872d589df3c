use bufr_dynamic::{Decoder, Event};
use bufr_runtime::Message;

use crate::{Sample, sample, values};

#[test]
fn absurd_claims_are_refused() {
    for claim in [
        sample("101000 031002 004002", &format!("65535:16 0:6 {}", "1:4 0:6 ".repeat(300)))
            .compressed(65535),
        sample("105255 104255 103255 102255 101255 201000", ""),
        sample("103000 031002 102255 101255 201000", "65535:16"),
        Sample { subsets: 65535, ..sample("102255 101255 201000", "") },
    ] {
        let error = claim.values();
        assert!(error.contains("more values than the limit of 16777216"), "{error}");
    }
}

#[test]
fn the_limit_is_exact_and_adjustable() {
    for six in
        [Sample { subsets: 2, ..sample("301011", "0:44") }, sample("301011", "0:40").compressed(2)]
    {
        let bytes = six.bytes();
        let message = Message::parse(&bytes).unwrap();
        assert_eq!(Decoder::new().decode(&message.with_max_values(6)).unwrap().len(), 6);
        assert!(Decoder::new().decode(&message.with_max_values(5)).is_err());
    }
    let operators = sample("102255 101255 235000", "").bytes();
    assert!(
        Decoder::new().decode(&Message::parse(&operators).unwrap().with_max_values(999)).is_err()
    );
}

#[test]
fn layouts_stay_right_when_the_cache_overflows() {
    let mut decoder = Decoder::new();
    for round in 0..5000u32 {
        let width = round % 50;
        let scale = round / 50;
        let list = format!("201{} 202{} 004002", 128 + width, 128 + scale);
        let expected = if scale == 0 { "1".into() } else { format!("0.{:01$}", 1, scale as usize) };
        assert_eq!(sample(&list, &format!("1:{}", 4 + width)).with(&mut decoder, values), expected);
    }
}

#[test]
fn random_messages_are_refused_or_read_alike_by_every_path() {
    let words = "012101 004002 001015 033007 031031 031031 031021 301012 101002 102002 101000 031001 \
                 101000 031000 101000 031011 201176 201000 202130 203004 203064 203255 203000 204003 \
                 204000 205001 206005 207003 208001 221002 222000 223000 223255 225000 225255 235000 \
                 236000 237000 237255";
    let words: Vec<_> = words.split_whitespace().collect();
    let mut random = fastrand::Rng::with_seed(11);
    let mut decoder = Decoder::new();
    let mut read = 0;
    for _ in 0..6000 {
        let list =
            Vec::from_iter((0..random.usize(1..8)).map(|_| words[random.usize(..words.len())]));
        let density = random.f32().powi(2);
        let message = Sample {
            bits: (0..1200).map(|_| random.f32() < density).collect(),
            subsets: random.u16(1..4),
            compressed: random.bool(),
            ..sample(&list.join(" "), "")
        };
        let Ok(decoded) = decoder.decode(&Message::parse(&message.bytes()).unwrap()) else {
            continue;
        };
        for subset in decoded.subsets() {
            let mut walked = 0;
            let count = |event| {
                walked += usize::from(matches!(event, Event::Value(_)));
                Ok::<_, ()>(())
            };
            subset.walk(count).unwrap();
            assert_eq!(walked, subset.values().len());
        }
        assert_eq!(values(decoded), message.values());
        read += 1;
    }
    assert!(read > 1500, "{read}");
}
