package io.actorboot.erlang.internal.term;

import io.actorboot.Address;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A reference, where the protocol looks into it. An alias is one too.
 *
 * <p>What this runtime makes has three words: a number in the first two, and in the third what it numbers. An Erlang
 * alias has up to five, which no {@link Address.Alias} can hold. Its address is therefore a key, of the alias 0.
 */
public record ErlangReference(String node, long creation, List<Integer> words) {

    static final int MAX_WORDS = 5;

    private static final int FIRST_WORD_BITS = 18;
    private static final int ALIAS_MARKER = 0xAC70_B001;
    private static final int REQUEST_MARKER = 0xAC70_B002;

    /** The runtime system sets it in the second word of each alias. */
    private static final int ALIAS_BIT = 1 << 16;

    private static final Pattern KEY = Pattern.compile("([0-9a-f]{8}){2,5}");

    /** For a call or a monitor of this node. */
    public static ErlangReference ofRequest(Address.Pid requester, long number) {
        return numbered(requester.node(), requester.incarnation(), number, REQUEST_MARKER);
    }

    private static ErlangReference numbered(String node, long creation, long number, int marker) {
        int low = (int) number & ((1 << FIRST_WORD_BITS) - 1);
        return new ErlangReference(node, creation, List.of(low, (int) (number >>> FIRST_WORD_BITS), marker));
    }

    /** Null unless the address is an alias. */
    public static @Nullable ErlangReference ofAlias(Address address) {
        if (address instanceof Address.Alias alias) {
            return numbered(alias.node(), alias.incarnation(), alias.id(), ALIAS_MARKER);
        }
        if (address instanceof Address.Key(Address.Alias owner, String key)
                && owner.id() == 0
                && KEY.matcher(key).matches()) {
            List<Integer> words = IntStream.range(0, key.length() / 8)
                    .mapToObj(word -> HexFormat.fromHexDigits(key, 8 * word, 8 * word + 8))
                    .toList();
            return new ErlangReference(owner.node(), owner.incarnation(), words);
        }
        return null;
    }

    /** Null unless this is an alias. */
    public @Nullable Address asAlias() {
        if (hasMarker(ALIAS_MARKER)) {
            return new Address.Alias(
                    node, creation, words.get(0) | Integer.toUnsignedLong(words.get(1)) << FIRST_WORD_BITS);
        }
        if (words.size() < 2 || (words.get(1) & ALIAS_BIT) == 0 || hasMarker(REQUEST_MARKER)) {
            return null;
        }
        String key = words.stream()
                .map(word -> HexFormat.of().toHexDigits((int) word))
                .collect(Collectors.joining());
        return new Address.Key(new Address.Alias(node, creation, 0), key);
    }

    public boolean isRequestOf(Address.Pid requester) {
        return hasMarker(REQUEST_MARKER) && node.equals(requester.node()) && creation == requester.incarnation();
    }

    private boolean hasMarker(int marker) {
        return words.size() == 3 && words.get(2) == marker && words.get(0) >>> FIRST_WORD_BITS == 0;
    }
}
