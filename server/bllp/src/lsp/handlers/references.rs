//! Finding and renaming a name in every file that can see it.

use super::editing::workspace_edit;
use crate::lsp::protocol::errors::refusal;
use crate::lsp::protocol::uris;
use crate::lsp::state::State;
use bllp_analysis::{Database, File, FileId};
use bllp_ide as ide;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

pub(crate) async fn find(state: &State, params: &ReferenceParams) -> Option<Vec<Location>> {
    let place = &params.text_document_position;
    index_users(state, place).await;
    state.read_at(place, |file, _, offset| {
        let mut found = ide::references(file, offset)?;
        let others = declarations_in_twins(file, offset);
        found.extend(
            others
                .filter_map(|(twin, at)| ide::references(twin, at))
                .flatten(),
        );
        found.retain(|found| params.context.include_declaration || !found.is_declaration);
        let found = found.into_iter().map(|found| (found.file, found.range));
        let by_file = once_each(state, file, found, |range| range.start);
        let places = by_file
            .iter()
            .flat_map(|(&id, all)| all.iter().map(move |one| (id, one)));
        (places.map(|(id, range)| state.location(file.database(), id, range))).collect()
    })
}

pub(crate) async fn rename(state: &State, params: &RenameParams) -> Result<Option<WorkspaceEdit>> {
    let place = &params.text_document_position;
    index_users(state, place).await;
    let renamed = state.read_at(place, |file, _, offset| {
        let places = [(file, offset)]
            .into_iter()
            .chain(declarations_in_twins(file, offset));
        let renamings = places.map(|(file, at)| ide::rename(file, at, &params.new_name));
        let renamings = renamings.collect::<std::result::Result<Vec<_>, _>>();
        Some(renamings.map(|renamings| {
            let edits = renamings.into_iter().flatten();
            let edits = edits.flat_map(|(id, edits)| edits.into_iter().map(move |edit| (id, edit)));
            let edits = once_each(state, file, edits, |(range, _)| range.start);
            workspace_edit(state, file.database(), edits)
        }))
    });
    renamed.transpose().map_err(refusal)
}

/// Reads each folder that has the declaring file, under any name. Only those can import it.
async fn index_users(state: &State, place: &TextDocumentPositionParams) {
    state.lead(&place.text_document.uri);
    state.look_at_disk();
    let declaring = state.read_at(place, |file, _, offset| {
        let declaring = file.database().file(ide::definition(file, offset)?.file)?;
        let known = declaring
            .twins()
            .filter_map(File::folder)
            .map(Path::to_owned);
        Some((declaring.real_path()?.to_owned(), Vec::from_iter(known)))
    });
    let mut folders = Vec::from_iter(uris::folder(&place.text_document.uri));
    if let Some((path, known)) = declaring {
        folders.extend(known);
        folders.extend(state.workspace.folders_with(path).await);
    }
    state.index_folders(folders).await;
}

/// The declaration of a name, in its file as each other folder sees it.
fn declarations_in_twins(file: File<'_>, offset: usize) -> impl Iterator<Item = (File<'_>, usize)> {
    let declaration = ide::definition(file, offset).filter(|found| !found.range.is_empty());
    declaration.into_iter().flat_map(move |found| {
        let twins = (file.database().file(found.file).into_iter()).flat_map(File::twins);
        let others = twins.filter(move |twin| twin.id() != found.file);
        others.map(move |twin| (twin, found.range.start))
    })
}

/// Groups places by file, in order, with twins as one file. Copies other than `asked` are left out.
fn once_each<T>(
    state: &State,
    asked: File<'_>,
    places: impl Iterator<Item = (FileId, T)>,
    start: fn(&T) -> usize,
) -> BTreeMap<FileId, Vec<T>> {
    let db: &Database = asked.database();
    let mut first_twins = HashMap::new();
    let mut by_file = BTreeMap::<_, Vec<_>>::new();
    for (id, place) in places.filter(|&(id, _)| id == asked.id() || !state.is_copy(id)) {
        let path = db.file(id).and_then(File::real_path);
        let id = path.map_or(id, |path| *first_twins.entry(path).or_insert(id));
        by_file.entry(id).or_default().push(place);
    }
    for places in by_file.values_mut() {
        places.sort_by_key(start);
        places.dedup_by_key(|place| start(place));
    }
    by_file
}
