//! Searching a few dozen bytes, where a call to `memchr` costs more than the search.

const BLOCK: usize = 16;

/// Where the first byte stands that passes `test`. A test without branches becomes vector code.
#[inline(always)]
pub fn first_where(bytes: &[u8], test: impl Fn(u8) -> bool) -> Option<usize> {
    let Some(last) = bytes.last_chunk() else { return bytes.iter().position(|&byte| test(byte)) };
    let mut start = 0;
    while let Some(block) = bytes[start..].first_chunk() {
        if let Some(place) = first_in(block, &test) {
            return Some(start + place);
        }
        start += BLOCK;
    }
    first_in(last, &test).map(|place| bytes.len() - BLOCK + place)
}

#[inline(always)]
fn first_in(block: &[u8; BLOCK], test: impl Fn(u8) -> bool) -> Option<usize> {
    let mut hits = [0; BLOCK];
    for place in 0..BLOCK {
        hits[place] = u8::from(test(block[place])).wrapping_neg();
    }
    // The compiler finds the comparisons by itself, but not the one instruction that gathers their results.
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = fearless_simd::Level::baseline().as_sse2() {
        use fearless_simd::prelude::*;
        let bits = fearless_simd::u8x16::simd_from(simd, hits).simd_eq(0xff).to_bitmask();
        return if bits == 0 { None } else { Some(bits.trailing_zeros() as usize) };
    }
    let hits = u128::from_le_bytes(hits);
    if hits == 0 { None } else { Some(hits.trailing_zeros() as usize / 8) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_plain_loop_finds_at_any_length() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..5000 {
            let bytes: Vec<u8> = (0..random.usize(..70)).map(|_| random.u8(..)).collect();
            assert_eq!(first_where(&bytes, |byte| byte < 6), bytes.iter().position(|&byte| byte < 6), "{bytes:?}");
        }
    }
}
