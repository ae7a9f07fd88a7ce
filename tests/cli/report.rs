//! The report, as a browser lays it out.

use crate::drag::{HEADER, table};
use crate::harness::{Sandbox, number};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

/// Added to a copy of the page. It counts the figures, the labels that leave theirs, and the page's overflow.
const PROBE: &str = "<script>
const figures = [...document.querySelectorAll('figure > svg')];
const clipped = figures.flatMap(figure => [...figure.querySelectorAll('text')].filter(text => {
  const [a, b] = [text, figure].map(node => node.getBoundingClientRect());
  return !a.width || a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
}));
const page = document.documentElement;
document.title = `${figures.length} figures, ${clipped.length} clipped, ${page.scrollWidth - page.clientWidth} over`;
</script>";

fn chromium() -> Option<PathBuf> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH")?).collect();
    let places = |name| folders.iter().map(move |folder| folder.join(name));
    ["chromium", "chromium-browser", "google-chrome"].into_iter().flat_map(places).find(|path| path.is_file())
}

/// Chromium will not start as root with its sandbox on.
fn is_root(sandbox: &Sandbox) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::uid(&sandbox.db().metadata().unwrap()) == 0;
    #[cfg(not(unix))]
    false
}

fn young_cloud() -> Sandbox {
    let sandbox = Sandbox::new();
    table(&sandbox, "simulate explosion -a 7150 -i 74 --min-size 0.2 --age 0.5 --drag --name <b>ROWAN");
    sandbox
}

/// What Chromium prints when it is given the page and this option. `None` without Chromium.
fn browse(sandbox: &Sandbox, page: &str, option: &str) -> Option<String> {
    let Some(chromium) = chromium() else {
        io::stderr().write_all(b"Chromium is not installed, so the report was not laid out\n").unwrap();
        return None;
    };
    sandbox.write("page.html", page);
    let offline = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                   --disable-component-update --disable-sync --window-size=1100,900";
    let shown = Command::new(chromium)
        .args(offline.split(' '))
        .arg(option)
        .args(is_root(sandbox).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", sandbox.path("browser").display()))
        .arg(format!("file://{}", sandbox.path("page.html").display()))
        .env("HOME", sandbox.path(""))
        .output()
        .unwrap();
    assert!(shown.status.success(), "{}", String::from_utf8_lossy(&shown.stderr));
    Some(String::from_utf8_lossy(&shown.stdout).into())
}

fn printed_pages(sandbox: &Sandbox, page: &str) -> Option<usize> {
    browse(sandbox, page, &format!("--print-to-pdf={}", sandbox.path("page.pdf").display()))?;
    Some(
        String::from_utf8_lossy(&std::fs::read(sandbox.path("page.pdf")).unwrap())
            .matches("/Type /Page\n")
            .count(),
    )
}

#[test]
fn a_browser_shows_every_figure_whole() {
    let sandbox = young_cloud();
    let page = sandbox.run(&["report", "F1"]).stdout;
    assert!(page.contains("<h1>Break-up report: &lt;b&gt;ROWAN R/B (F1)") && !page.contains("proper auto"));
    if let Some(dom) = browse(&sandbox, &page.replace("</body>", &format!("{PROBE}</body>")), "--dump-dom") {
        assert!(dom.contains("<title>8 figures, 0 clipped, 0 over</title>"), "{dom:.400}");
    }
}

#[test]
fn a_brief_answers_each_question_on_two_pages() {
    let sandbox = young_cloud();
    let page = sandbox.run(&["report", "F1", "--brief", "--risk", "1000000000", "--area", "25"]).stdout;
    let order = [
        "What broke up",
        "When",
        "How many",
        "What kind",
        "Gabbard",
        "Density",
        "Decay",
        "hits 25 m²",
        "<td>1000000000 &lt;b&gt;",
    ];
    assert!(order.map(|text| page.find(text).expect(text)).is_sorted());
    assert!(printed_pages(&sandbox, &page).is_none_or(|pages| pages == 2));

    let chance = number(&table(&sandbox, "risk 1000000000 --area 25")[0], "probability");
    let odds = page.split("1 in ").nth(2).unwrap().split('<').next().unwrap().replace(',', "");
    assert!((odds.parse::<f64>().unwrap() * chance - 1.0).abs() < 0.05, "1 in {odds} against {chance}");
    assert!(sandbox.run(&["report", "F1", "--brief"]).stdout.contains("<td>An orbit at 7"));
    assert!(sandbox.fail(&["report", "F1", "--brief", "--risk", "7"], 1).contains("no orbit of object 7"));
    for usage in [["--area", "0"], ["--years", "nan"], ["--heights", "900..200"], ["--heights", "0..inf"]] {
        sandbox.fail(&[&["report", "F1"], &usage[..]].concat(), 2);
    }
}

#[test]
fn a_gabbard_diagram_has_every_piece_and_the_parent_unless_it_is_cropped() {
    let sandbox = young_cloud();
    let svg = |options: &str| {
        let command = format!("plot F1 --axes gabbard --svg - --elements {options}");
        sandbox.run(&command.split(' ').collect::<Vec<_>>()).stdout
    };
    for whole in [svg("mean"), svg("break-up")] {
        assert!(whole.contains(">parent &lt;b&gt;ROWAN") && !whole.contains(" outside<"));
    }
    assert!(
        svg("break-up --y-range 700..800").contains(" outside<")
            && svg("mean --x-range 100..101").contains(" outside<")
    );
}

#[test]
fn an_objects_report_marks_its_jump_and_says_when_it_shed_its_pieces() {
    let sandbox = Sandbox::new();
    let row = |id: u32, name: &str, month: u32, a_km: u32| {
        format!(
            "{id},{name},2012-900{},{}-{:02}-01,{a_km},0.001,51,10,20,30,0.01\n",
            char::from(64 + id as u8),
            2014 + month / 12,
            1 + month % 12
        )
    };
    let parent = (0..24).map(|month| row(1, "SAMPLE R/B", month, if month < 16 { 9000 } else { 9005 }));
    let pieces = [(2, 3), (3, 17), (4, 17)].map(|(id, month)| row(id, "SAMPLE DEB", month, 9000));
    sandbox.write("sets.csv", format!("{HEADER}\n{}", parent.chain(pieces).collect::<String>()));
    sandbox.run(&["import", "sets.csv"]);
    let page = sandbox.run(&["report", "--object", "1"]).stdout;
    for words in [
        "sets of 2015-04-01 and 2015-05-01",
        ">jump</text>",
        "3 pieces of its launch, first listed: 1 in 2014-04, 2 in 2015-06",
    ] {
        assert!(page.contains(words), "{words}");
    }
}
