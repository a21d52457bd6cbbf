//! `android:pathData`: SVG's commands, as Android reads them.

use std::f32::consts::{FRAC_PI_2, TAU};

use tiny_skia::{PathBuilder, Point, Transform};

use super::attributes::LARGEST;

/// `None` if `text` is no path.
pub(super) fn parse(text: &str) -> Option<PathBuilder> {
    let mut pen = Pen::default();
    let mut rest = Numbers(text);
    let mut command = None;
    while let Some(next) = rest.peek() {
        if next.is_ascii_alphabetic() {
            rest.0 = &rest.0[1..];
            command = Some(next);
        }
        pen.obey(command?, &mut rest)?;
        // Further numbers repeat a command, but those after a move draw lines.
        command = match command? {
            b'M' => Some(b'L'),
            b'm' => Some(b'l'),
            b'Z' | b'z' => None,
            other => Some(other),
        };
    }
    Some(pen.path)
}

struct Numbers<'t>(&'t str);

impl Numbers<'_> {
    /// The next byte that separates nothing.
    fn peek(&mut self) -> Option<u8> {
        self.0 = self.0.trim_start_matches(|character: char| character.is_whitespace() || character == ',');
        self.0.bytes().next()
    }

    /// A second `.` or a sign begins the next number, as in `1.5.5-2`.
    fn number(&mut self) -> Option<f32> {
        self.peek()?;
        let bytes = self.0.as_bytes();
        let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let signed = |at: usize| digits(at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-'))));
        let mut end = signed(0);
        if bytes.get(end) == Some(&b'.') {
            end = digits(end + 1);
        }
        if matches!(bytes.get(end), Some(b'e' | b'E')) {
            end = signed(end + 1);
        }
        let (number, rest) = self.0.split_at(end);
        self.0 = rest;
        number.parse().ok().filter(|number: &f32| number.abs() <= LARGEST)
    }

    fn point(&mut self, origin: Point) -> Option<Point> {
        Some(origin + Point::from_xy(self.number()?, self.number()?))
    }
}

#[derive(Default)]
struct Pen {
    path: PathBuilder,
    at: Point,
    /// Where the present outline began.
    start: Point,
    /// The last control point, if the last command was a cubic curve.
    cubic_control: Option<Point>,
    quadratic_control: Option<Point>,
}

impl Pen {
    fn obey(&mut self, command: u8, numbers: &mut Numbers) -> Option<()> {
        let from = self.at;
        let origin = if command.is_ascii_lowercase() { from } else { Point::zero() };
        let mirrored = |control: Option<Point>| control.map_or(from, |control| from + (from - control));
        let smooth_cubic = mirrored(self.cubic_control.take());
        let smooth_quadratic = mirrored(self.quadratic_control.take());
        self.at = match command.to_ascii_uppercase() {
            b'M' => {
                self.start = numbers.point(origin)?;
                self.path.move_to(self.start.x, self.start.y);
                self.start
            }
            b'Z' => {
                self.path.close();
                self.start
            }
            b'L' => self.line(numbers.point(origin)?),
            b'H' => self.line(Point::from_xy(origin.x + numbers.number()?, from.y)),
            b'V' => self.line(Point::from_xy(from.x, origin.y + numbers.number()?)),
            b'C' => self.cubic([numbers.point(origin)?, numbers.point(origin)?, numbers.point(origin)?]),
            b'S' => self.cubic([smooth_cubic, numbers.point(origin)?, numbers.point(origin)?]),
            b'Q' => self.quadratic(numbers.point(origin)?, numbers.point(origin)?),
            b'T' => self.quadratic(smooth_quadratic, numbers.point(origin)?),
            b'A' => {
                let arc = Arc {
                    radii: [numbers.number()?.abs(), numbers.number()?.abs()],
                    rotation: numbers.number()?,
                    is_large: numbers.number()? != 0.0,
                    is_clockwise: numbers.number()? != 0.0,
                };
                self.arc(&arc, numbers.point(origin)?)
            }
            _ => return None,
        };
        Some(())
    }

    fn line(&mut self, to: Point) -> Point {
        self.path.line_to(to.x, to.y);
        to
    }

    fn cubic(&mut self, [first, second, to]: [Point; 3]) -> Point {
        self.path.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
        self.cubic_control = Some(second);
        to
    }

    fn quadratic(&mut self, control: Point, to: Point) -> Point {
        self.path.quad_to(control.x, control.y, to.x, to.y);
        self.quadratic_control = Some(control);
        to
    }

    fn arc(&mut self, arc: &Arc, to: Point) -> Point {
        let Some(curves) = arc.curves(self.at, to) else { return self.line(to) };
        curves.into_iter().for_each(|curve| _ = self.cubic(curve));
        self.cubic_control = None;
        to
    }
}

/// A part of an ellipse.
struct Arc {
    radii: [f32; 2],
    /// In degrees.
    rotation: f32,
    is_large: bool,
    is_clockwise: bool,
}

impl Arc {
    /// Cubic curves of at most a quarter turn each. They are found where the ellipse is a circle. `None` if it is flat.
    fn curves(&self, from: Point, to: Point) -> Option<Vec<[Point; 3]>> {
        let to_ellipse = Transform::from_rotate(self.rotation).pre_scale(self.radii[0], self.radii[1]);
        let mut ends = [from, to];
        to_ellipse.invert()?.map_points(&mut ends);
        let [start, end] = ends;
        let chord = end - start;
        let length = Some(chord.length()).filter(|length| length.is_normal())?;
        // An ellipse that is too small to reach is made larger.
        let radius = (length / 2.0).max(1.0);
        let side = if self.is_large == self.is_clockwise { -1.0 } else { 1.0 };
        let rise = side * (radius * radius - length * length / 4.0).max(0.0).sqrt() / length;
        let center = start + Point::from_xy(chord.x / 2.0 - chord.y * rise, chord.y / 2.0 + chord.x * rise);

        let angle_of = |point: Point| (point.y - center.y).atan2(point.x - center.x);
        let turn = (angle_of(end) - angle_of(start)).rem_euclid(TAU);
        let turn = if self.is_clockwise { turn } else { turn - TAU };
        let count = (turn.abs() / FRAC_PI_2).ceil().max(1.0);
        let step = turn / count;
        let handle = 4.0 / 3.0 * (step / 4.0).tan();
        // The point at an angle, moved along the tangent there.
        let point = |angle: f32, along: f32| {
            let (sin, cos) = angle.sin_cos();
            center + Point::from_xy(radius * (cos - along * sin), radius * (sin + along * cos))
        };
        let curve = |index: u8| {
            let angle = angle_of(start) + step * f32::from(index);
            let mut points = [point(angle, handle), point(angle + step, -handle), point(angle + step, 0.0)];
            to_ellipse.map_points(&mut points);
            points
        };
        Some((0..count as u8).map(curve).collect())
    }
}
