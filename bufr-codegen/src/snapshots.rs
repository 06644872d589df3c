//! What each construct generates. The files in `snapshots/` hold the telling parts of it.
//!
//! A snapshot only shows that the text is unchanged; the tests in `tests/suite/` run such code. To
//! accept a change, run these tests with `BUFR_RECORD_SNAPSHOTS=1`.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, File, ImplItem, Item, Stmt};

use crate::Module;

/// What says where the values lie, and how they are read and written uncompressed.
const BY_RUN: &[&str] = &["SHAPE", "read", "write"];
const BY_FIELD: &[&str] = &["SHAPE", "read_fields", "write_fields"];

#[test]
fn templates_of_a_module() {
    for (name, descriptors, shown) in [
        ("numbers_and_text", "001001 012101 001018", BY_RUN),
        ("compressed", "001001 012101 001018", BY_FIELD),
        ("operators", "201130 202129 012101 202000 201000", BY_RUN),
        ("associated_field", "204002 031021 012101 204000", BY_RUN),
        ("fixed_replication", "101002 012101", BY_RUN),
        ("delayed_replication", "102000 031001 007006 012101", BY_RUN),
        ("optional_block", "101000 031000 012101", BY_RUN),
        ("repetition", "101000 031011 012101", BY_RUN),
        ("new_reference", "203014 007030 203255 007030", BY_FIELD),
        ("marker", "012101 223000 101001 031031 223255", BY_FIELD),
    ] {
        let source = Module::new("sample").template("Sample", descriptors).source().unwrap();
        compare(name, descriptors, &excerpt(syn::parse_file(&source).unwrap(), shown));
    }
}

#[test]
fn a_whole_module() {
    let spec = "name = 'Sample'\ndescriptors = '002001'\nleading = '001016'";
    let source = Module::new("sample").spec_text(spec).source().unwrap();
    // The first lines name the release.
    compare("whole_module", spec, source.split_once("\n\n").unwrap().1);
}

#[test]
fn a_struct_that_defines_its_template() {
    let input = quote! {
        struct Sample {
            #[bufr("012101", precision = 1)]
            temperature: Option<f64>,
            position: Position,
        }
    };
    compare_derive("defining", input, &["SHAPE", "read", "SIGNATURE"]);
}

#[test]
fn a_struct_that_picks() {
    let input = quote! {
        #[bufr(template = "001001 101003 012101")]
        struct Sample {
            #[bufr("airTemperature", rank = 2)]
            temperature: Option<f64>,
        }
    };
    compare_derive("picking", input, BY_RUN);
}

#[test]
fn versions_that_share_their_code() {
    let input = quote! {
        #[bufr(template = "014028 012101")]
        struct Sample {
            #[bufr("012101")]
            temperature: Option<f64>,
        }
    };
    compare_derive("versions", input, &["LAYOUTS", "read_layout"]);
}

#[test]
fn a_condition() {
    let input = quote! {
        #[bufr(template = "101000 031001 307063", master_version = 30)]
        struct Sample {
            #[bufr("soilTemperature[007061=0.1]")]
            soil: Option<f64>,
        }
    };
    compare_derive("condition", input, &["read", "write", "read_fields"]);
}

#[test]
fn a_date_and_time() {
    let input = quote! {
        #[bufr(template = "301011")]
        struct Sample {
            time: DateTime,
        }
    };
    compare_derive("date", input, &["read", "write", "time_of"]);
}

fn compare_derive(name: &str, input: TokenStream, shown: &[&str]) {
    let written = prettyplease::unparse(&syn::parse2(input.clone()).unwrap());
    compare(name, &written, &excerpt(syn::parse2(crate::derive(input)).unwrap(), shown));
}

/// The structs of `file`, its constant shapes, and the `shown` items of its implementations.
fn excerpt(mut file: File, shown: &[&str]) -> String {
    let items = std::mem::take(&mut file.items);
    items.into_iter().for_each(|item| keep(item, shown, &mut file.items));
    prettyplease::unparse(&file)
}

fn keep(item: Item, shown: &[&str], kept: &mut Vec<Item>) {
    match item {
        Item::Mod(module) => {
            let items = module.content.into_iter().flat_map(|(_, items)| items);
            items.for_each(|item| keep(item, shown, kept));
        }
        Item::Const(constant) if constant.ident == "_" => {
            let Expr::Block(block) = *constant.expr else { return };
            for statement in block.block.stmts {
                if let Stmt::Item(item) = statement {
                    keep(item, shown, kept);
                }
            }
        }
        Item::Const(constant) => kept.push(Item::Const(constant)),
        Item::Struct(mut definition) if !definition.ident.to_string().ends_with("View") => {
            definition.attrs.clear();
            definition.fields.iter_mut().for_each(|field| field.attrs.clear());
            kept.push(Item::Struct(definition));
        }
        Item::Impl(mut implementation) => {
            implementation.attrs.clear();
            implementation.items.retain_mut(|item| is_shown(item, shown));
            if !implementation.items.is_empty() {
                kept.push(Item::Impl(implementation));
            }
        }
        _ => {}
    }
}

fn is_shown(item: &mut ImplItem, shown: &[&str]) -> bool {
    let name = match item {
        ImplItem::Const(constant) => constant.ident.to_token_stream(),
        ImplItem::Fn(function) => {
            function.attrs.clear();
            function.sig.ident.to_token_stream()
        }
        _ => return false,
    };
    shown.contains(&name.to_string().as_str())
}

fn compare(name: &str, input: &str, output: &str) {
    let heading: String = input.lines().map(|line| format!("// {line}\n")).collect();
    let actual = format!("{heading}\n{output}");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("snapshots/{name}.snap"));
    if std::env::var_os("BUFR_RECORD_SNAPSHOTS").is_some() {
        std::fs::write(&path, &actual).unwrap();
    }
    let recorded = std::fs::read_to_string(&path).unwrap();
    assert!(actual.lines().eq(recorded.lines()), "{} is now:\n{actual}", path.display());
}
