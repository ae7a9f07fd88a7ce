pub fn env(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
#[macro_export]
#[doc(hidden)]
macro_rules! t {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| $crate::tune::env($name, $default));
        *V
    }};
}
pub fn lap(what: &str) {
    static T: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    if t!("LAP", 0.0) > 0.0 {
        eprintln!("{:.3} {what}", T.elapsed().as_secs_f64());
    }
}
