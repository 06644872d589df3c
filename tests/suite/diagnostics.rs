//! The derive's compile errors.

#[test]
#[ignore = "builds a crate, and depends on the wording of one compiler release"]
fn errors_point_at_the_token_at_fault() {
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}
