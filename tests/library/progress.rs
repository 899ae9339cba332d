//! Following work, and cancelling it.

use std::sync::{Arc, Mutex, OnceLock};

use curveport::{ErrorKind, Progress, convert, convert_file};

use crate::{ART, input, options};

fn bows(count: usize) -> String {
    let bow = |i| format!("#{i} = BEZIER('', (({i},0), (1,4), (3,-2), (5,5), (7,1)));");
    format!("CURVES-1; {} END;", (1..=count).map(bow).collect::<String>())
}

#[test]
fn every_curve_is_counted_once_on_whichever_thread() {
    for to in ["curves", "dxf"] {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let own = Arc::clone(&seen);
        let progress = Progress::new(move |done, total| own.lock().unwrap().push((done, total)));
        progress
            .watch(|| convert(&input(bows(50).as_bytes()), to, &options(r#"{"degree": 3}"#)))
            .unwrap();
        let mut seen = seen.lock().unwrap();
        seen.sort();
        assert!(seen.iter().copied().eq((1..=50).map(|done| (done, 50))), "{seen:?}");
    }
}

#[test]
fn cancelled_work_stops_early_and_spares_the_next() {
    let (handle, most) = (Arc::new(OnceLock::<Progress>::new()), Arc::new(Mutex::new(0)));
    let (own, reached) = (Arc::clone(&handle), Arc::clone(&most));
    let progress = handle.get_or_init(|| {
        Progress::new(move |done, _| {
            *reached.lock().unwrap() = done;
            own.get().unwrap().cancel();
        })
    });
    let options = options(r#"{"degree": 3, "skip_invalid": true}"#);
    let outcome = progress.watch(|| convert(&input(bows(5000).as_bytes()), "curves", &options));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!((1..1000).contains(&*most.lock().unwrap()));
    assert!(convert(&input(bows(50).as_bytes()), "curves", &options).is_ok());
}

#[test]
fn cancelled_work_saves_nothing() {
    let (dir, progress) = (tempfile::tempdir().unwrap(), Progress::default());
    let (source, output) = (dir.path().join("art.svg"), dir.path().join("art.dxf"));
    std::fs::write(&source, ART).unwrap();
    progress.cancel();
    assert!(progress.watch(|| convert_file(&source, &output, &options("{}"))).is_err());
    assert_eq!(dir.path().read_dir().unwrap().count(), 1);
}
