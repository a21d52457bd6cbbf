//! Squarified treemaps (Bruls, Huizing and van Wijk, 2000).

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// Divides `room` in proportion to `weights`, which are positive and should fall. Rows are laid along the
/// shorter side, and each grows for as long as that makes its tiles more like squares.
pub(super) fn divide(mut room: Rect, weights: &[u64]) -> Vec<Rect> {
    let scale = room.width * room.height / weights.iter().sum::<u64>().max(1) as f64;
    let areas: Vec<f64> = weights.iter().map(|weight| *weight as f64 * scale).collect();
    let mut tiles = Vec::with_capacity(areas.len());
    while tiles.len() < areas.len() {
        let rest = &areas[tiles.len()..];
        let side = room.width.min(room.height);
        let thickness = |row: &[f64]| row.iter().sum::<f64>() / side;
        let worst = |row: &[f64]| {
            let square = thickness(row).powi(2);
            row.iter().map(|area| (area / square).max(square / area)).fold(0.0, f64::max)
        };
        let count =
            (1..rest.len()).find(|count| worst(&rest[..=*count]) > worst(&rest[..*count])).unwrap_or(rest.len());
        let thickness = thickness(&rest[..count]);
        let is_column = room.width >= room.height;
        let mut along = 0.0;
        for length in rest[..count].iter().map(|area| area / thickness) {
            tiles.push(match is_column {
                true => Rect { y: room.y + along, width: thickness, height: length, ..room },
                false => Rect { x: room.x + along, width: length, height: thickness, ..room },
            });
            along += length;
        }
        room = match is_column {
            true => Rect { x: room.x + thickness, width: room.width - thickness, ..room },
            false => Rect { y: room.y + thickness, height: room.height - thickness, ..room },
        };
    }
    tiles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_have_their_share_of_the_area_and_do_not_overlap() {
        let weights = [6, 6, 4, 3, 2, 2, 1];
        let tiles = divide(Rect { x: 0.0, y: 0.0, width: 6.0, height: 4.0 }, &weights);
        assert_eq!(tiles[0], Rect { x: 0.0, y: 0.0, width: 3.0, height: 2.0 });
        for (index, (a, weight)) in tiles.iter().zip(weights).enumerate() {
            assert!((a.width * a.height - weight as f64).abs() < 1e-9);
            assert!(a.x + a.width < 6.001 && a.y + a.height < 4.001);
            for b in &tiles[..index] {
                let across = (a.x + a.width).min(b.x + b.width) - a.x.max(b.x);
                let down = (a.y + a.height).min(b.y + b.height) - a.y.max(b.y);
                assert!(across.min(down) < 1e-9, "{a:?} and {b:?}");
            }
        }
    }
}
