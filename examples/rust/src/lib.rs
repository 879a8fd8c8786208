//! A price that moves by a normal return each day: where it ends, and its worst fall from a peak.
use std::slice;
use wasm_bindgen::prelude::wasm_bindgen;

/// ulam keeps the room for as long as the instance lives, so it is never freed.
#[wasm_bindgen]
pub fn reserve(bytes: usize) -> *mut f64 {
    vec![0.0; bytes / 8].leak().as_mut_ptr()
}

/// # Safety
/// The pointers must be to separate parts of the room from `reserve`, sized as model.mjs declares.
#[wasm_bindgen]
pub unsafe fn simulate(params: *const f64, draws: *const f64, out: *mut f64, count: usize) {
    let [start, drift, volatility, days] = *params.cast::<[f64; 4]>();
    let normals = slice::from_raw_parts(draws, days as usize * count);
    let (prices, drawdowns) = slice::from_raw_parts_mut(out, 2 * count).split_at_mut(count);

    for i in 0..count {
        let (mut price, mut peak, mut drawdown) = (start, start, 0.0_f64);
        for day in normals.chunks_exact(count) {
            price *= 1.0 + drift + volatility * day[i];
            assert!(price > 0.0, "the price must stay positive");
            peak = peak.max(price);
            drawdown = drawdown.max(1.0 - price / peak);
        }
        prices[i] = price;
        drawdowns[i] = drawdown;
    }
}
