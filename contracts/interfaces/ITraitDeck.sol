// SPDX-License-Identifier: MIT
pragma solidity ^0.8.27;

/// @title What a deck refuses and announces
interface ITraitDeckSignals {
    /// @notice The ids from `firstId` to `lastId` have got their rows for one group of traits.
    event DeckAttached(uint256 indexed group, uint256 firstId, uint256 lastId);
    /// @notice The deck is whole. From now on only `dealer` can mint, and only the deck's `size` ids.
    event DeckSealed(address indexed dealer, uint256 firstId, uint256 size, bool isShuffled);
    /// @notice Each token of a shuffled deck has its row, by this seed.
    event DeckRevealed(uint256 seed);

    /// @notice The group is unknown, the range is empty, or there are too few or too many pages for it.
    error InvalidDeck(uint256 group);
    /// @notice The page that starts at `firstId` is too short or too long, is not where its writer puts such
    /// data, or holds a value that is not allowed.
    error InvalidDeckPage(uint256 group, uint256 firstId);
    /// @notice An id of the page that starts at `firstId` has a row in this group already.
    error DeckRowsTaken(uint256 group, uint256 firstId);
    /// @notice A sealed deck takes no more pages, and only its dealer mints.
    error DeckIsSealed();
    /// @notice A deck is sealed before any mint, for a dealer that is a contract, and has at least one row.
    error DeckCannotBeSealed();
    /// @notice This id has no row in this group.
    error DeckIsNotWhole(uint256 group, uint256 tokenId);
    /// @notice The trait is frozen, so no further token can get a value for it from the deck.
    error DeckHasFrozenTrait(bytes32 traitKey);
    /// @notice Only the dealer of a sealed deck may do this.
    error NotTheDealer(address account);
    /// @notice The deck has only so many ids left to deal. After its reveal it has none.
    error DeckExhausted(uint256 left);
    /// @notice The deck is not waiting for a seed, or the seed is zero.
    error InvalidReveal();
}

/// @title First values that are kept as contract code, and the dealing of them
/// @dev The deck has a row for each of its ids. Unless it is shuffled, a token shows the row of its own id.
interface ITraitDeck is ITraitDeckSignals {
    /// @notice Gives ids that do not exist yet their first values for one group. Needs the minter's and the writer's role.
    /// @param pages Code that is a STOP and then rows. A row is a record's cells (see `Records`), big-endian, in as few
    /// whole bytes as hold them, with every wide trait unset. A new page starts at each id that is a multiple of the rows
    /// that fit in 8,192 bytes.
    /// @param writer The contract that stored the pages by `CodeData.write`, such as a renderer. It need not be trusted.
    function attachDeck(
        uint256 group,
        uint256 firstId,
        uint256 lastId,
        address[] calldata pages,
        address writer
    ) external;

    /// @notice Hands all minting to `dealer` for good, and caps the supply at the deck's ids. For the admin.
    /// @param isShuffled Tokens show no trait and take no write until the dealer calls `revealDeck`.
    function sealDeck(address dealer, uint40 firstId, uint32 size, bool isShuffled) external;

    /// @notice Mints the next ids of a sealed deck. For its dealer.
    /// @return firstId The first of them.
    /// @return left How many can still be dealt.
    function deal(address to, uint256 quantity) external returns (uint256 firstId, uint256 left);

    /// @notice Asks the dealer for the next ids on the caller's behalf. This is what OpenSea's mint adapter calls.
    function mintTo(address to, uint256 quantity) external;

    /// @notice Shuffles the whole deck by `seed`, gives each token its row, and ends the dealing. For the dealer, once.
    function revealDeck(uint160 seed) external;

    /// @notice How the deck is dealt. All zero unless it is sealed, but for `dealt`.
    /// @return dealer The only account that can mint.
    /// @return firstId The deck's first id.
    /// @return size How many rows it has.
    /// @return dealt How many tokens have ever been minted.
    /// @return isShuffled Whether rows go to tokens by a seed.
    /// @return seed Zero until the reveal.
    function deckState()
        external
        view
        returns (address dealer, uint256 firstId, uint256 size, uint256 dealt, bool isShuffled, uint256 seed);

    /// @notice The id whose row a token shows: its own, unless the deck is shuffled.
    /// @return isKnown False before the reveal of a shuffled deck, and for an id outside it.
    /// @return rowId Zero if it is not known.
    function rowOfToken(uint256 tokenId) external view returns (bool isKnown, uint256 rowId);

    /// @notice The page that holds a row of a group, and the ids of its first and last rows. All zero if there is none.
    function deckPageFor(
        uint256 group,
        uint256 rowId
    ) external view returns (address page, uint256 firstId, uint256 lastId);
}
