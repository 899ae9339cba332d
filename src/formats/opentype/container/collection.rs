//! Writes a font collection, in which equal tables are stored once.

use rustc_hash::FxHashMap;
use skrifa::FontRef;

use super::{checksum, pad, push_longs, tables};

pub fn pack(fonts: &[FontRef]) -> Vec<u8> {
    const VERSION: usize = 0x0001_0000;
    let tables: Vec<_> = fonts.iter().map(tables).collect();
    let (mut file, mut start) = (b"ttcf".to_vec(), 12 + 4 * fonts.len());
    push_longs(&mut file, [VERSION, fonts.len()]);
    for own in &tables {
        push_longs(&mut file, [start]);
        start += 12 + 16 * own.len();
    }
    let (mut data, mut stored) = (Vec::new(), FxHashMap::default());
    for (font, own) in fonts.iter().zip(&tables) {
        push_longs(&mut file, [font.table_directory().sfnt_version() as usize]);
        // The fields for a binary search: its range, its depth, and the rest.
        let (count, depth) = (own.len() as u16, own.len().max(1).ilog2() as u16);
        let words = [count, 16 << depth, depth, (16 * count).saturating_sub(16 << depth)];
        file.extend(words.into_iter().flat_map(u16::to_be_bytes));
        for &(tag, table) in own {
            let offset = *stored.entry((tag, table)).or_insert_with(|| {
                let offset = start + data.len();
                data.extend_from_slice(table);
                pad(&mut data);
                offset
            });
            file.extend(tag.into_bytes());
            push_longs(&mut file, [checksum(tag, table), offset, table.len()]);
        }
    }
    file.extend(data);
    file
}
