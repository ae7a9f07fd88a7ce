//! The two fixtures hold the sample table, as XlsxWriter and odfpy write it, after a sheet of notes.

use super::*;
use proptest::prelude::*;
use std::io::{Cursor, Read};

const XLSX: &[u8] = include_bytes!("../../../../fixtures/workbooks/sets.xlsx");
const ODS: &[u8] = include_bytes!("../../../../fixtures/workbooks/sets.ods");
const XLSX_SHEET: &str = "xl/worksheets/sheet2.xml";
const ODS_SHEETS: &str = "content.xml";

fn members(book: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let member = |index| {
        let (mut member, mut bytes) = (archive.by_index(index).ok()?, Vec::new());
        member.read_to_end(&mut bytes).unwrap();
        Some((member.name().unwrap().into_owned(), bytes))
    };
    (0..).map_while(member).collect()
}

fn part(book: &[u8], name: &str) -> String {
    String::from_utf8(members(book).into_iter().find(|(found, _)| found == name).unwrap().1).unwrap()
}

fn with_part(book: &[u8], name: &str, content: &[u8]) -> Vec<u8> {
    let members = members(book);
    let replaced =
        members.iter().map(|(found, bytes)| (found.as_str(), if found == name { content } else { bytes }));
    containers::zip(&Vec::from_iter(replaced))
}

#[track_caller]
fn edited(book: &[u8], name: &str, from: &str, to: &str) -> Vec<u8> {
    let text = part(book, name);
    assert!(text.contains(from), "{text}");
    with_part(book, name, text.replace(from, to).as_bytes())
}

#[test]
fn a_workbook_equals_its_table_and_faults_have_their_sheet_and_row() {
    for (book, sheet) in [(XLSX, XLSX_SHEET), (ODS, ODS_SHEETS)] {
        let found = accepted(book);
        assert_eq!(found.records, clean(tables::sample_table()));
        assert!(found.notes.starts_with("file/Notes: skipped") && found.notes.lines().count() == 1);
        assert!(accepted(edited(book, sheet, "26560.5", "622")).notes.starts_with("file/Sets:5: skipped"));
    }
    assert_refused(
        edited(XLSX, "xl/sharedStrings.xml", "i_deg", "Neigung"),
        "file/Sets:3: the header has no column",
    );
}

#[test]
fn the_1904_date_system_is_honoured() {
    let book = edited(XLSX, "xl/workbook.xml", "<workbookPr ", "<workbookPr date1904=\"1\" ");
    assert_eq!(accepted(book).records[0].set.unwrap().epoch.to_string(), "2028-04-04T06:00:00.000000Z");
}

#[test]
fn a_small_file_cannot_claim_a_vast_sheet() {
    let far = "<row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>";
    assert_eq!(accepted(edited(XLSX, XLSX_SHEET, "</sheetData>", far)).records.len(), 2);

    let repeated = |cell: &str| {
        let row = format!(
            "<table:table-row table:number-rows-repeated=\"90000\">\
             <table:table-cell table:number-columns-repeated=\"1000\" {cell}/></table:table-row></table:table>"
        );
        edited(ODS, ODS_SHEETS, "</table:table>", &row)
    };
    assert_eq!(accepted(repeated("")).records.len(), 2);
    assert_refused(repeated("office:value-type=\"float\" office:value=\"1\""), "limit of 256 MiB");
}

#[test]
fn a_formula_without_a_value_is_no_zero() {
    let with_formula =
        |value| edited(XLSX, XLSX_SHEET, "<v>55.25</v>", &format!("<f>DEGREES(1)</f><v>{value}</v>"));
    for value in ["0", ""] {
        let found = accepted(with_formula(value));
        assert!(
            found.records.len() == 1
                && found.notes.contains("Sets:5: skipped: the formula for i_deg was never")
        );
    }
    assert_eq!(accepted(with_formula("55.25")).records, accepted(XLSX).records);
    let saved = edited(&with_formula("0"), "xl/workbook.xml", " fullCalcOnLoad=\"1\"", "");
    assert_eq!(accepted(saved).records[1].set.unwrap().elements.i_deg, 0.0);
}

#[test]
fn hidden_sheets_and_notes_beside_the_table_are_left_out() {
    let hidden = |name: &str| {
        edited(
            XLSX,
            "xl/workbook.xml",
            &format!("name=\"{name}\""),
            &format!("name=\"{name}\" state=\"hidden\""),
        )
    };
    assert!(accepted(hidden("Notes")).notes.starts_with("file/Notes: the sheet is hidden"));
    assert!(attempt(hidden("Sets"), &[]).is_err());
    let note = |row: u32| format!("<c r=\"Z{row}\" t=\"inlineStr\"><is><t>2nd look</t></is></c></row>");
    let noted = edited(
        XLSX,
        XLSX_SHEET,
        "</row></sheetData>",
        &format!("{}<row r=\"6\">{}</sheetData>", note(5), note(6)),
    );
    let (found, plain) = (accepted(noted), accepted(XLSX));
    assert_eq!((found.records, found.notes), (plain.records, plain.notes));
}

fn damaged_book() -> impl Strategy<Value = Vec<u8>> {
    let parts =
        [(XLSX, XLSX_SHEET), (XLSX, "xl/sharedStrings.xml"), (XLSX, "xl/styles.xml"), (ODS, ODS_SHEETS)];
    prop::strategy::Union::new(parts.map(|(book, name)| {
        properties::damaged(vec![part(book, name).into_bytes()])
            .prop_map(move |bytes| with_part(book, name, &bytes))
    }))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_damage_panics_or_passes_as_a_wrong_orbit(
        bytes in prop_oneof![4 => damaged_book(), 1 => properties::damaged(vec![XLSX.into(), ODS.into()])],
    ) {
        for record in attempt(bytes, &[]).map(|found| found.records).unwrap_or_default() {
            prop_assert!(record.set.is_none_or(|set| set.elements.check().is_ok()));
            prop_assert!(!record.object.name.contains(char::is_control));
        }
    }
}
