use crate::scratch::{COST, Scratch};

#[test]
fn draws_each_kind_of_input() {
    let scratch = Scratch::new();
    scratch.run(0, "cost2bufr a.dat -o ground.bufr");
    scratch.run(0, "ropp2bufr a.nc -o space.bufr");
    for inputs in ["a.dat a.nc", "ground.bufr space.bufr"] {
        let errors = scratch.run(0, &format!("plot {inputs} --only syna,g002,G003 -o out.svg"));
        assert_eq!(errors, "bufr: drew 2 occultations and 1 station\n");
        let svg = scratch.text("out.svg");
        for words in
            ["Bending angle (mrad)", "Temperature (K): no values", "SYNA-GFZ_", "2024-01-01 00:00"]
        {
            assert!(svg.contains(words), "{words}");
        }
    }
    assert!(scratch.run(1, "plot a.dat --only none -o none.svg").contains("nothing to draw"));
    assert!(!scratch.path("none.svg").exists());
}

#[test]
fn a_name_is_never_markup() {
    let scratch = Scratch::new();
    scratch.write("b.dat", COST.replace("SYNA", "<a/>").replace("GFZ_", "&lt;"));
    scratch.run(0, "plot b.dat -o out.svg");
    assert!(scratch.text("out.svg").contains("&lt;a/&gt;-&amp;lt;"));
}
