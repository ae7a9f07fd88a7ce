//! The one table of keys. It drives dispatch, the hint line, the help and docs/keys.md.

use crate::orbit::word_enum;

word_enum! {
    /// What a key does, by the name that the config file uses.
    Action {
        Help = "help",
        Terms = "terms",
        Back = "back",
        Quit = "quit",
        Families = "families",
        Findings = "findings",
        Warning = "warning",
        Objects = "objects",
        PlotView = "plot-view",
        Simulate = "simulate",
        Jobs = "jobs",
        Jumps = "jumps",
        Hazard = "hazard",
        NextView = "next-view",
        PreviousView = "previous-view",
        Import = "import",
        Fetch = "fetch",
        Demo = "demo",
        Recluster = "recluster",
        Export = "export",
        Copy = "copy",
        Marker = "marker",
        Undo = "undo",
        Redo = "redo",
        Repaint = "repaint",
        Suspend = "suspend",
        Up = "up",
        Down = "down",
        Left = "left",
        Right = "right",
        PageUp = "page-up",
        PageDown = "page-down",
        First = "first",
        Last = "last",
        Open = "open",
        Filter = "filter",
        Sort = "sort",
        Reverse = "reverse",
        Plot = "plot",
        Flag = "flag",
        Confirm = "confirm",
        Reject = "reject",
        Name = "name",
        Note = "note",
        EditNotes = "edit-notes",
        SetParent = "set-parent",
        SetDate = "set-date",
        Merge = "merge",
        Split = "split",
        Report = "report",
        Brief = "brief",
        Density = "density",
        Risk = "risk",
        Approaches = "approaches",
        OpenOther = "open-other",
        Versus = "versus",
        Details = "details",
        Parent = "parent",
        Family = "family",
        Add = "add",
        Remove = "remove",
        Axes = "axes",
        Space = "space",
        Earlier = "earlier",
        Later = "later",
        ZoomIn = "zoom-in",
        ZoomOut = "zoom-out",
        Fit = "fit",
        Pick = "pick",
        Previous = "previous",
        Next = "next",
        Whole = "whole",
        Backdrop = "backdrop",
        Resonances = "resonances",
        Cancel = "cancel",
        CancelRunning = "cancel-running",
    }
}

word_enum! {
    /// Where a binding holds, by its heading in the help.
    Scope {
        Start = "An empty catalogue",
        Families = "The table of families",
        Objects = "Tables of objects",
        Object = "One object",
        Judged = "Your verdict on an object",
        Table = "Any table",
        Pick = "Picking in a plot",
        Plot = "The plot",
        Family = "The selected family",
        Simulate = "Simulate",
        Jobs = "Jobs",
        Jumps = "Jumps",
        Hazard = "Hazard",
        Questions = "Questions of hazard, in any view",
        List = "Moving in a list",
        Everywhere = "Everywhere",
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Binding {
    pub scope: Scope,
    pub action: Action,
    /// Separated by spaces. The first is the one shown in hints.
    pub keys: &'static str,
    /// For the bottom line; empty for a key that only the help lists.
    pub hint: &'static str,
    pub help: &'static str,
}

const fn bind(
    scope: Scope,
    action: Action,
    keys: &'static str,
    hint: &'static str,
    help: &'static str,
) -> Binding {
    Binding { scope, action, keys, hint, help }
}

/// Within a scope, the hints that matter most come first, since a narrow screen drops the last.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = {
    use {Action as A, Scope as S};
    &[
        bind(S::Start, A::Demo, "d", "demo", "Explore a simulated sky, in a catalogue that is not kept"),
        bind(S::Start, A::Import, "i", "import", "Import a file or a folder"),
        bind(S::Start, A::Fetch, "F", "fetch", "Fetch from CelesTrak or Space-Track"),

        bind(S::Families, A::Open, "enter", "members", "List the family's members"),
        bind(S::Families, A::Findings, "!", "findings", "List only the families that say what the catalogue does not, or all again"),
        bind(S::Families, A::Warning, "w", "", "Open the object of the newest warning of a jump"),
        bind(S::Families, A::Plot, "p", "plot", "Plot the family"),
        bind(S::Families, A::Add, "+", "", "Add an object to the family, by its id"),
        bind(S::Families, A::Parent, "o", "", "Open the likely parent"),

        bind(S::Objects, A::Open, "enter", "open", "Open the object: its history and likely families"),
        bind(S::Objects, A::Plot, "p", "plot", "Plot the objects listed"),

        bind(S::Object, A::Family, "o", "family", "Go to the object's family, or its likeliest"),
        bind(S::Object, A::Remove, "- delete", "remove", "Remove the object from its family"),
        bind(S::Object, A::Add, "+", "add to family", "Add the object to a family"),
        bind(S::Object, A::Resonances, "p", "", "Turn to its next plot: its history, its jumps and residuals, or its resonance"),
        bind(S::Object, A::Details, "d", "", "Read all that is known of the object"),

        bind(S::Judged, A::Flag, "f", "flag", "Flag it, or take the flag off"),
        bind(S::Judged, A::Note, "n", "note", "Add a note to it"),
        bind(S::Judged, A::Report, "R", "report", "Write its HTML report into the working folder"),
        bind(S::Judged, A::EditNotes, "E", "", "Edit or delete its notes"),
        bind(S::Judged, A::Name, "N", "", "Name it"),
        bind(S::Judged, A::Confirm, "c", "", "Confirm it, or take that back"),
        bind(S::Judged, A::Reject, "x", "", "Reject it, or take that back"),

        bind(S::Table, A::Filter, "/", "filter", "Filter by text or ranges, as: centaur i:97..99 family:none"),
        bind(S::Table, A::Sort, "s", "sort", "Choose the order"),
        bind(S::Table, A::Reverse, "S", "", "Reverse the order"),

        bind(S::Pick, A::Open, "enter", "open", "Open the nearest object, or list the objects in the box"),
        bind(S::Pick, A::Pick, "space", "corner of a box", "Start a box here, or drop it"),
        bind(S::Pick, A::ZoomIn, "+ =", "zoom here", "Zoom to the box, or about the cursor"),

        bind(S::Plot, A::Axes, "a", "axes", "Choose the axes: a-i, i-e, a-e, Gabbard, node-i, histograms, orbits"),
        bind(S::Plot, A::Space, "s", "elements", "Choose proper, mean or break-up elements, or all three"),
        bind(S::Plot, A::Versus, "v", "versus", "Draw another family beside this one"),
        bind(S::Plot, A::Earlier, "< ,", "back in time", "Step the family's orbits back, towards the break-up"),
        bind(S::Plot, A::Later, "> .", "forward", "Step them forward, and on into a forecast with drag"),
        bind(S::Plot, A::ZoomIn, "+ =", "zoom", "Zoom in"),
        bind(S::Plot, A::ZoomOut, "-", "out", "Zoom out"),
        bind(S::Plot, A::Fit, "0", "fit", "Fit the view to the bulk again"),
        bind(S::Plot, A::Pick, "space", "pick", "Pick a point or a box with a cursor"),
        bind(S::Plot, A::Next, "]", "next family", "Plot the next family in the table"),
        bind(S::Plot, A::Previous, "[", "", "Plot the previous family"),
        bind(S::Plot, A::Whole, "w", "whole sky", "Switch between the whole sky and the selected family"),
        bind(S::Plot, A::Resonances, "o", "resonances", "Map the resonances, or hide them"),
        bind(S::Plot, A::Backdrop, "b", "", "Hide or show the other objects"),
        bind(S::Plot, A::Open, "enter", "", "List the objects plotted"),
        bind(S::Plot, A::Left, "left h", "", "Pan, or move the cursor, left"),
        bind(S::Plot, A::Right, "right l", "", "Pan, or move the cursor, right"),
        bind(S::Plot, A::Up, "up k", "", "Pan, or move the cursor, up"),
        bind(S::Plot, A::Down, "down j", "", "Pan, or move the cursor, down"),

        bind(S::Family, A::Flag, "f", "flag", "Flag it, or take the flag off"),
        bind(S::Family, A::Name, "N", "name", "Name it"),
        bind(S::Family, A::Note, "n", "note", "Add a note to it"),
        bind(S::Family, A::Report, "R", "report", "Write its HTML report into the working folder"),
        bind(S::Family, A::Brief, "B", "brief", "Write its two-page brief into the working folder"),
        bind(S::Family, A::EditNotes, "E", "", "Edit or delete its notes"),
        bind(S::Family, A::Details, "d", "", "Read all the evidence, the kind of event and, after a forecast, the next re-entries"),
        bind(S::Family, A::Confirm, "c", "confirm", "Confirm it, or take that back"),
        bind(S::Family, A::Reject, "x", "reject", "Reject it, or take that back"),
        bind(S::Family, A::SetParent, "P", "", "Correct its parent"),
        bind(S::Family, A::SetDate, "T", "", "Correct its date"),
        bind(S::Family, A::Merge, "M", "", "Merge another family into it"),
        bind(S::Family, A::Split, "X", "", "Split off the members that are listed after a filter"),

        bind(S::Simulate, A::Open, "enter", "set up a break-up", "Fill in a break-up or pick a preset, and run it"),

        bind(S::Jobs, A::Open, "enter", "read", "Read the job's whole account, with its warnings"),
        bind(S::Jobs, A::Cancel, "x", "cancel", "Cancel the selected job"),

        bind(S::Jumps, A::Open, "enter", "open", "Open the object, with the jump marked on its history"),
        bind(S::Jumps, A::Details, "d", "", "Read all about the jump, and what the search could not see"),

        bind(S::Hazard, A::Open, "enter", "open", "Open the row's object, or go to its family"),
        bind(S::Hazard, A::OpenOther, "o", "the other", "Open the other object of a close approach"),
        bind(S::Hazard, A::Details, "d", "caveats", "Read the answer with all its caveats and warnings"),
        bind(S::Hazard, A::Previous, "[", "earlier answer", "Show the answer before this one"),
        bind(S::Hazard, A::Next, "]", "later answer", "Show the answer after it"),

        bind(S::Questions, A::Density, "D", "density", "Density: objects per cubic km by height, now or forecast"),
        bind(S::Questions, A::Risk, "K", "risk", "Risk: the chance that a tracked object hits a satellite"),
        bind(S::Questions, A::Approaches, "A", "approaches", "Close approaches: of an object, of a family, or of all"),

        bind(S::List, A::Up, "up k", "", "Up"),
        bind(S::List, A::Down, "down j", "", "Down"),
        bind(S::List, A::PageUp, "pageup ctrl-b ctrl-u", "", "A page up"),
        bind(S::List, A::PageDown, "pagedown ctrl-f ctrl-d", "", "A page down"),
        bind(S::List, A::First, "home g", "", "To the top"),
        bind(S::List, A::Last, "end G", "", "To the bottom"),

        bind(S::Everywhere, A::CancelRunning, "ctrl-x", "cancel job", "Cancel the job that is running"),
        bind(S::Everywhere, A::Undo, "u", "undo", "Undo the last verdict"),
        bind(S::Everywhere, A::Import, "i", "import", "Import a file or a folder, and recluster"),
        bind(S::Everywhere, A::Recluster, "r", "recluster", "Cluster again, with these or other settings"),
        bind(S::Everywhere, A::Export, "e", "export", "Export the table, the plot, the verdicts or a report"),
        bind(S::Everywhere, A::Redo, "U", "", "Redo the verdict last undone"),
        bind(S::Everywhere, A::Fetch, "F", "", "Fetch from CelesTrak or Space-Track, and recluster"),
        bind(S::Everywhere, A::Copy, "y", "", "Copy the selection to your clipboard, over SSH too"),
        bind(S::Everywhere, A::Marker, "m", "", "Draw with braille, blocks or ASCII"),
        bind(S::Everywhere, A::Families, "1", "", "Families"),
        bind(S::Everywhere, A::Objects, "2", "", "Objects"),
        bind(S::Everywhere, A::PlotView, "3", "", "Plot"),
        bind(S::Everywhere, A::Simulate, "4", "", "Simulate"),
        bind(S::Everywhere, A::Jobs, "5", "", "Jobs"),
        bind(S::Everywhere, A::Jumps, "6", "", "Jumps"),
        bind(S::Everywhere, A::Hazard, "7", "", "Hazard"),
        bind(S::Everywhere, A::NextView, "tab", "", "The next view"),
        bind(S::Everywhere, A::PreviousView, "shift-tab", "", "The previous view"),
        bind(S::Everywhere, A::Repaint, "ctrl-l", "", "Draw the screen afresh"),
        bind(S::Everywhere, A::Suspend, "ctrl-z", "", "Suspend to the shell"),
        bind(S::Everywhere, A::Terms, "t", "", "Explain the terms, flags and quality words"),
        bind(S::Everywhere, A::Back, "esc", "back", "Go back, or clear the filter"),
        bind(S::Everywhere, A::Help, "?", "help", "List the keys"),
        bind(S::Everywhere, A::Quit, "q", "quit", "Quit; ctrl-c always does"),
    ]
};

#[cfg(test)]
mod tests {
    use super::*;
    use std::fmt::Write;

    #[test]
    fn every_action_has_a_key() {
        for action in Action::ALL {
            assert!(BINDINGS.iter().any(|binding| binding.action == *action), "{action}");
        }
    }

    #[test]
    fn the_manual_lists_these_keys() {
        let mut tables = String::new();
        for scope in Scope::ALL {
            write!(tables, "\n### {scope}\n\n| Keys | Does | Action |\n|---|---|---|\n").unwrap();
            for Binding { keys, help, action, .. } in
                BINDINGS.iter().filter(|binding| binding.scope == *scope)
            {
                writeln!(tables, "| `{}` | {help} | `{action}` |", keys.replace(' ', "` `")).unwrap();
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
        let (page, marker) = (std::fs::read_to_string(path).unwrap(), "UPDATE_DOCS=1 cargo test -->\n");
        let expected = format!("{}{marker}{tables}", page.split_once(marker).unwrap().0);
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, expected).unwrap();
        } else {
            assert!(page == expected, "docs/keys.md is out of date; run UPDATE_DOCS=1 cargo test");
        }
    }
}
