// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Cursor} from "../metadata/Cursor.sol";

/// @title Turns packed pixel art into one SVG path for each colour
/// @dev Pixels are counted row by row within the picture's bounding box. A later colour may cover an earlier one.
///
/// pixels:    | left | top | width | colours, to the end |
/// colour:    | 2 * rectangles + whether it has alpha | red, green, blue and perhaps alpha, a byte each | rectangles |
/// rectangle: | 4 * pixels from the corner of the one before + shape | if the shape is 3, the far corner |
///
/// The shapes 0, 1 and 2 are 1x1, 2x1 and 1x2. A far corner is counted in pixels from the near one. A number ends with
/// a byte below 240, its last digit in base 240; each byte before that, less 239, is a digit in base 16.
library PixelPaths {
    /// @dev Assembly, because a picture has thousands of rectangles and the length of the result is not known.
    // Most of its lines are Yul functions, which no other block could call.
    // solhint-disable-next-line function-max-lines
    function draw(Cursor memory cursor) internal pure returns (bytes memory paths) {
        assembly ("memory-safe") {
            function read(from) -> value, next {
                let digit := byte(0, mload(from))
                for {
                    next := add(from, 1)
                } gt(digit, 239) {
                    next := add(next, 1)
                } {
                    value := add(shl(4, value), sub(digit, 239))
                    digit := byte(0, mload(next))
                }
                value := add(mul(value, 240), digit)
            }

            // One character, and then a number in decimal.
            function write(to, character, value) -> end {
                mstore8(to, character)
                end := add(to, 2)
                for {
                    let limit := 9
                } gt(value, limit) {
                    limit := add(mul(limit, 10), 9)
                } {
                    end := add(end, 1)
                }
                for {
                    let digit := sub(end, 1)
                } gt(digit, to) {
                    digit := sub(digit, 1)
                } {
                    mstore8(digit, add(48, mod(value, 10)))
                    value := div(value, 10)
                }
            }

            function openPath(to, from, hasAlpha) -> end {
                mstore(to, '<path fill="#')
                let colour := mload(from)
                for {
                    let i := 0
                } lt(i, 6) {
                    i := add(i, 1)
                } {
                    mstore8(add(add(to, 13), i), byte(shr(252, shl(shl(2, i), colour)), "0123456789abcdef"))
                }
                end := add(to, 19)
                if hasAlpha {
                    // Thousandths. Adding 1,000 keeps their leading zeros, and its digit becomes the point.
                    mstore(end, '" fill-opacity=')
                    end := write(add(end, 15), 0x22, add(1000, div(add(mul(byte(3, colour), 1000), 127), 255)))
                    mstore8(sub(end, 4), 0x2e)
                }
                mstore(end, '" d="')
                end := add(end, 5)
            }

            // The box's left and top are in the scratch space.
            function rectangle(to, corner, far, width) -> end {
                let x := add(mload(0), mod(corner, width))
                end := write(write(to, 0x4d, x), 0x20, add(mload(32), div(corner, width)))
                end := write(write(end, 0x68, add(mod(far, width), 1)), 0x76, add(div(far, width), 1))
                end := write(end, 0x48, x)
            }

            let width, from := read(mload(cursor))
            mstore(0, width)
            width, from := read(from)
            mstore(32, width)
            width, from := read(from)
            paths := mload(64)
            let to := add(paths, 32)
            for {} lt(from, mload(add(cursor, 32))) {} {
                let left
                left, from := read(from)
                to := openPath(to, from, and(left, 1))
                from := add(from, add(3, and(left, 1)))
                for {
                    let corner := 0
                } gt(left, 1) {
                    left := sub(left, 2)
                } {
                    let far
                    far, from := read(from)
                    corner := add(corner, shr(2, far))
                    far := and(far, 3)
                    switch far
                    case 2 {
                        far := width
                    }
                    case 3 {
                        far, from := read(from)
                    }
                    to := rectangle(to, corner, far, width)
                }
                mstore(to, '"/>')
                to := add(to, 3)
            }
            mstore(paths, sub(sub(to, paths), 32))
            mstore(64, and(add(to, 31), not(31)))
        }
    }
}
