// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {TokenView} from "../metadata/TokenView.sol";
import {TraitRenderer} from "../metadata/TraitRenderer.sol";

/// @title Draws the heroes of examples/heroes, who gain a cape, an aura and a crown as they level up
/// @dev Only numbers go into the SVG, never a trait's text, so nothing needs escaping.
contract HeroRenderer is TraitRenderer {
    using Strings for uint256;

    bytes32 private constant CLASS = keccak256("Class");
    bytes32 private constant ELEMENT = keccak256("Element");
    bytes32 private constant LEVEL = keccak256("Level");
    bytes32 private constant LEGENDARY = keccak256("Legendary");

    function _image(TokenView memory token) internal pure override returns (string memory) {
        uint256 level = uint256(token.valueOf(LEVEL));
        uint256 hue = _hue(uint256(token.valueOf(ELEMENT)));
        string memory trim = token.valueOf(LEGENDARY) == 0 ? "#dfe6f2" : "#ffd257";
        string memory svg = string.concat(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 200">',
            _scene(hue, level, trim),
            _body(hue, level, token.id, trim),
            _headgear(uint256(token.valueOf(CLASS)), _color(_clothHue(token.id), 45, 38), trim),
            level < 50
                ? ""
                : '<path d="M78 80l-5-24 15 11 12-18 12 18 15-11-5 24z" fill="#ffd257" stroke="#8a6410" stroke-width="2"/>',
            _badge(level, trim),
            "</svg>"
        );
        return string.concat("data:image/svg+xml;base64,", Base64.encode(bytes(svg)));
    }

    function _scene(uint256 hue, uint256 level, string memory trim) private pure returns (string memory) {
        string memory aura =
            level < 25
                ? ""
                : string.concat(
                    '<circle cx="100" cy="100" r="62" fill="none" stroke-width="22" stroke-dasharray="5 11.2" opacity=".55" stroke="',
                    _color(hue + 20, 95, 78),
                    '"/>'
                );
        return
            string.concat(
                '<rect width="200" height="200" fill="',
                _color(hue, 45, 14),
                '"/><circle cx="100" cy="100" r="76" fill="',
                _color(hue, 60, 46),
                '"/>',
                aura,
                '<g fill="none" stroke-width="4" stroke-linecap="round" transform="rotate(150 100 100)" stroke="',
                trim,
                '"><circle cx="100" cy="100" r="86" opacity=".18" stroke-dasharray="360 540"/>',
                '<circle cx="100" cy="100" r="86" stroke-dasharray="',
                ((level * 360) / 99).toString(),
                ' 540"/></g>'
            );
    }

    function _body(uint256 hue, uint256 level, uint256 id, string memory trim) private pure returns (string memory) {
        string memory cape =
            level < 10
                ? ""
                : string.concat('<path d="M26 200q2-72 74-76 72 4 74 76z" fill="', _color(hue - 12, 70, 28), '"/>');
        return
            string.concat(
                cape,
                '<path d="M48 200q0-64 52-68 52 4 52 68z" fill="',
                _color(_clothHue(id), 45, 30),
                '"/><path d="M76 139l24 24 24-24" fill="none" stroke-width="4" stroke="',
                trim,
                '"/><rect x="72" y="72" width="56" height="68" rx="27" fill="',
                _color(26, 48, 34 + (((id % 46) * 13) % 46)),
                '"/><path d="M89 104v5m22-5v5" stroke="#1b1b26" stroke-width="6" stroke-linecap="round"/>',
                '<path d="M93 123q7 5 14 0" fill="none" stroke="#1b1b26" stroke-width="2.5" stroke-linecap="round"/>'
            );
    }

    /// @dev By the labels' numbers: Knight, Ranger, Mage, and a rogue's mask for the rest.
    function _headgear(uint256 class, string memory cloth, string memory trim) private pure returns (string memory) {
        string memory shape;
        string memory detail;
        if (class == 1) {
            shape = "M66 134V92q0-34 34-34t34 34v42l-18 8v-24l8-5V97H76v16l8 5v24zM95 60q-4-24 26-28-2 16-16 28z";
            detail = "M97 58h6v54l-3 4-3-4z";
        } else if (class == 2) {
            shape = "M100 46q44 24 42 74l-20 22q14-42-22-56-36 14-22 56l-20-22q-2-50 42-74z";
            detail = "M120 72q4-26 28-32-2 24-28 32z";
        } else if (class == 3) {
            shape = "M48 92q14-10 26-12l22-52 26 8-12 6 16 38q12 2 26 12-52 12-104 0z";
            detail = "M77 73h46l3 8H74z";
        } else {
            shape = "M69 98q-3-34 31-34t31 34q-31-10-62 0zM71 115q29-6 58 0-4 26-29 34-25-8-29-34z";
            detail = "M69 88q31-10 62 0l18-8-4 14-14 1q-31-10-62 0z";
        }
        return string.concat('<path d="', shape, '" fill="', cloth, '"/><path d="', detail, '" fill="', trim, '"/>');
    }

    function _badge(uint256 level, string memory trim) private pure returns (string memory) {
        return
            string.concat(
                '<rect x="80" y="172" width="40" height="22" rx="11" fill="#14141d" stroke-width="2" stroke="',
                trim,
                '"/><text x="100" y="188" text-anchor="middle" font-family="sans-serif" font-size="14" font-weight="700" fill="#fff">',
                level.toString(),
                "</text>"
            );
    }

    /// @dev By the labels' numbers: Fire, Water, Forest, and a storm's violet for the rest.
    function _hue(uint256 element) private pure returns (uint256) {
        return
            element == 1
                ? 16
                : element == 2
                    ? 205
                    : element == 3
                        ? 140
                        : 268;
    }

    /// @dev From teal to magenta, which no skin is.
    function _clothHue(uint256 id) private pure returns (uint256) {
        return 175 + (((id % 160) * 37) % 160);
    }

    function _color(uint256 hue, uint256 saturation, uint256 lightness) private pure returns (string memory) {
        return
            string.concat("hsl(", (hue % 360).toString(), ",", saturation.toString(), "%,", lightness.toString(), "%)");
    }
}
