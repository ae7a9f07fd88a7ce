//! The report, as a browser lays it out.

use crate::drag::table;
use crate::harness::Sandbox;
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

#[test]
fn a_browser_shows_every_figure_whole() {
    let sandbox = Sandbox::new();
    table(&sandbox, "simulate explosion -a 7150 -i 74 --min-size 0.2 --age 0.5 --drag --name <b>ROWAN");
    let page = sandbox.run(&["report", "F1"]).stdout;
    assert!(page.contains("<h1>Break-up report: &lt;b&gt;ROWAN R/B (F1)") && !page.contains("proper auto"));
    let Some(chromium) = chromium() else {
        return writeln!(io::stderr(), "Chromium is not installed, so the report was not laid out").unwrap();
    };
    sandbox.write("page.html", page.replace("</body>", &format!("{PROBE}</body>")));
    let offline = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                   --disable-component-update --disable-sync --window-size=1100,900 --dump-dom";
    let shown = Command::new(chromium)
        .args(offline.split(' '))
        .args(is_root(&sandbox).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", sandbox.path("browser").display()))
        .arg(format!("file://{}", sandbox.path("page.html").display()))
        .env("HOME", sandbox.path(""))
        .output()
        .unwrap();
    let [dom, errors] = [&shown.stdout, &shown.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(dom.contains("<title>7 figures, 0 clipped, 0 over</title>"), "{dom:.400}\n{errors}");
}
