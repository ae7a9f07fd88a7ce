//! Input while a dialog is open.

use super::App;
use crate::catalogue::{VerdictEdit, now};
use crate::orbit::{Epoch, ObjectType};
use crate::present::Sort;
use crate::tui::bindings::{Action, Scope};
use crate::tui::dialog::{Choice, Dialog, Menu, Prompt, Purpose};
use crate::tui::form::{Form, Topic};
use crate::tui::task::{Intake, Task};
use crate::tui::typing::{edit, movement};
use crate::tui::{forms, paths};
use crossterm::event::{Event as Input, KeyCode};

impl App {
    pub(super) fn converse(&mut self, input: &Input) {
        let code = input.as_key_event().map(|key| key.code);
        let Some(dialog) = self.dialog.take() else { return };
        let kept = match (dialog, code) {
            (Dialog::Prompt(Prompt { purpose: Purpose::Filter(before), .. }), Some(KeyCode::Esc)) => {
                self.filter(&before);
                None
            }
            (Dialog::Text(mut text), _) => {
                let action = input
                    .as_key_event()
                    .and_then(|key| self.config.keymap.action(&[Scope::List, Scope::Everywhere], key.into()));
                let closes = matches!(code, Some(KeyCode::Esc | KeyCode::Enter))
                    || matches!(action, Some(Action::Back | Action::Quit | Action::Help));
                if action == Some(Action::Terms) && !text.is_error {
                    return self.terms();
                }
                action.into_iter().for_each(|action| text.cursor.step(action, usize::MAX / 2));
                if closes { text.covered.map(|covered| *covered) } else { Some(Dialog::Text(text)) }
            }
            (_, Some(KeyCode::Esc)) => None,
            (Dialog::Prompt(prompt), _) => self.type_line(prompt, input, code).map(Dialog::Prompt),
            (Dialog::Menu(menu), _) => self.browse(menu, input, code).map(Dialog::Menu),
            (Dialog::Form(form), _) => self.fill_in(form, input, code).map(Dialog::Form),
        };
        // Finishing one dialog may have opened the next.
        self.dialog = self.dialog.take().or(kept);
    }

    /// Stores the note or name that is being typed, when the user has no chance to finish it.
    pub fn keep_unfinished_words(&mut self) {
        let mut open = self.dialog.take();
        while let Some(Dialog::Text(error)) = open {
            open = error.covered.map(|covered| *covered);
        }
        let Some(Dialog::Prompt(prompt)) = open else { return };
        match (prompt.purpose, prompt.input.value().trim()) {
            // A line that was cleared to be typed again must not erase what is stored.
            (_, "") => {}
            (purpose @ (Purpose::Name(_) | Purpose::Note(_) | Purpose::Notes(..)), text) => {
                let _ = self.accept(&purpose, text);
            }
            _ => {}
        }
    }

    /// Shows an error over whatever is open, which comes back when it is closed.
    pub(super) fn complain(&mut self, title: &str, text: &str) {
        let mut dialog =
            Dialog::text(title, text.lines().map(|line| (String::new(), line.into())).collect(), true);
        if let Dialog::Text(text) = &mut dialog {
            text.covered = self.dialog.take().map(Box::new);
        }
        self.dialog = Some(dialog);
    }

    /// Gives the complaint, if the filter cannot be read.
    fn filter(&mut self, text: &str) -> Option<String> {
        self.sheet_mut().into_iter().for_each(|sheet| sheet.set_filter(text));
        self.listing_mut()?.set_filter(text).err()
    }

    pub(super) fn ask_for_import(&mut self) {
        let remark = "TLE, OMM, OPM, SATCAT, table or workbook; gzip, zip or a folder";
        let folder =
            &self.last_import[..self.last_import.trim_end_matches('/').rfind('/').map_or(0, |at| at + 1)];
        self.dialog = Some(Dialog::prompt(Purpose::Import(None), "Import", folder, remark));
    }

    fn type_line(&mut self, mut prompt: Prompt, input: &Input, code: Option<KeyCode>) -> Option<Prompt> {
        prompt.error = None;
        match (code, &prompt.purpose) {
            (Some(KeyCode::Enter), _) => {
                let error = self.accept(&prompt.purpose, prompt.input.value().trim()).err()?;
                prompt.error = Some(error);
            }
            (Some(key @ (KeyCode::Up | KeyCode::Down)), &Purpose::Import(current)) => {
                let mut types: Vec<_> = ObjectType::ALL.iter().copied().map(Some).collect();
                if key == KeyCode::Down {
                    types.reverse();
                }
                let next = types.iter().position(|&own| own == current).map_or(0, |at| at + 1);
                let chosen = types.get(next).copied().flatten();
                prompt.purpose = Purpose::Import(chosen);
                prompt.title = chosen
                    .map_or("Import".into(), |kind| format!("Import, as {kind} where no type is given"));
            }
            (Some(KeyCode::Tab), Purpose::Import(_) | Purpose::Save(_)) => {
                let (text, names) = paths::complete(prompt.input.value());
                (prompt.input, prompt.remark) = (text.into(), names.join("  "));
            }
            (_, Purpose::Filter(_)) => match input.as_key_event().and_then(movement) {
                Some(action) => self.act(action),
                None => {
                    edit(&mut prompt.input, input);
                    prompt.error = self.filter(prompt.input.value());
                }
            },
            _ => edit(&mut prompt.input, input),
        }
        Some(prompt)
    }

    fn accept(&mut self, purpose: &Purpose, text: &str) -> Result<(), String> {
        match *purpose {
            Purpose::Filter(_) => return self.filter(text).map_or(Ok(()), Err),
            Purpose::Name(about) => self.judge(about, VerdictEdit::Name(text.into())),
            Purpose::Note(_) if text.is_empty() => self.notice = Some("nothing changed".into()),
            Purpose::Note(about) => self.judge(about, VerdictEdit::AddNote(text.into())),
            Purpose::Notes(about, ref before) => self.replace_notes(about, before, text),
            Purpose::Add(id) => {
                self.decide(id, VerdictEdit::Add(self.analysis.sky.find(text)?));
            }
            Purpose::Parent(id) => {
                let object = (!text.is_empty()).then(|| self.analysis.sky.find(text)).transpose()?;
                self.decide(id, VerdictEdit::Parent(object));
            }
            Purpose::Date(id) => {
                let date = (!text.is_empty()).then(|| text.parse::<Epoch>()).transpose();
                self.decide(id, VerdictEdit::Date(date.map_err(|error| error.to_string())?));
            }
            Purpose::Import(_) | Purpose::Save(_) if text.is_empty() => {
                return Err("type a path; tab completes it".into());
            }
            Purpose::Import(object_type) => {
                // Made absolute, so that "-" is a file and never the keyboard.
                let path =
                    std::path::absolute(paths::expand(text)).and_then(|path| path.metadata().map(|_| path));
                let path = path.map_err(|cause| format!("{cause}; tab lists the names"))?;
                self.start(Task::TakeIn(Intake::Files(vec![path], object_type)));
                self.last_import = text.into();
            }
            Purpose::Save(ref document) => return self.save_as(document, paths::expand(text)),
        }
        Ok(())
    }

    fn browse(&mut self, mut menu: Menu, input: &Input, code: Option<KeyCode>) -> Option<Menu> {
        let chosen = menu.shown().get(menu.cursor.at).map(|(_, choice)| choice.clone());
        match (code, chosen, input.as_key_event().and_then(movement)) {
            (Some(KeyCode::Enter), Some(choice), _) => {
                self.choose(choice);
                return None;
            }
            (_, _, Some(action)) => menu.cursor.step(action, menu.shown().len()),
            // No search starts with these, so they are free to move, as they do elsewhere.
            (Some(KeyCode::Char(key @ ('j' | 'k'))), ..)
                if menu.search.value().is_empty() && menu.is_short() =>
            {
                menu.cursor.step(if key == 'j' { Action::Down } else { Action::Up }, menu.height());
            }
            _ => {
                edit(&mut menu.search, input);
                menu.cursor.at = 0;
            }
        }
        Some(menu)
    }

    pub(super) fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Sort(key) => {
                self.sheet_mut().into_iter().for_each(|sheet| sheet.sort_by(key));
                if let Some(listing) = self.listing_mut() {
                    let reversed = Sort { descending: !listing.sort.descending, key };
                    listing.set_sort(if listing.sort.key == key { reversed } else { Sort::by(key) });
                }
            }
            Choice::Axes(axes) => self.plotter.set_axes(axes),
            Choice::Space(space) => self.plotter.set_space(space),
            Choice::Against(family) => self.plotter.set_against(family),
            Choice::Add(family, object) => self.decide(family, VerdictEdit::Add(object)),
            Choice::Merge(family, other) => self.store(self.analysis.merger(family, other, now())),
            Choice::Export(document) => self.ask_for_path(document),
            Choice::Brief => self.ask(Topic::Brief),
            Choice::Replace(document, path) => self.start(Task::Save(document, path)),
            Choice::Nothing => {}
        }
    }

    /// As it was last sent, but that the clustering's always shows the last run's settings.
    pub(super) fn form(&self, topic: Topic) -> Form {
        let used = self.forms.iter().find(|form| form.topic == topic && topic != Topic::Clustering);
        used.cloned().unwrap_or_else(|| forms::fresh(topic, &self.analysis))
    }

    pub(super) fn keep_form(&mut self, form: Form) {
        self.forms.retain(|used| used.topic != form.topic);
        self.forms.push(Form { replacing: true, ..form });
    }

    pub(super) fn open_form(&mut self, topic: Topic) {
        self.dialog = Some(Dialog::Form(self.form(topic)));
    }

    fn fill_in(&mut self, mut form: Form, input: &Input, code: Option<KeyCode>) -> Option<Form> {
        if code != Some(KeyCode::Enter) {
            form.handle(input).into_iter().for_each(|changed| forms::follow(&mut form, changed));
            return Some(form);
        }
        match forms::task(&mut form, &self.analysis) {
            Ok(question @ Task::Ask(..)) => {
                self.start(question);
                self.await_answer();
            }
            Ok(task) => self.start(task),
            Err(error) => return Some(Form { error: Some(error), ..form }),
        }
        self.keep_form(form);
        None
    }
}
