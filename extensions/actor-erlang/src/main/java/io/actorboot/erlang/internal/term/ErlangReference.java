package io.actorboot.erlang.internal.term;

import io.actorboot.Address;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A decoded Erlang reference, for use by the protocol. An Erlang alias is also a reference.
 *
 * <p>A reference that this runtime makes has three words. The first two hold a number, and the third is a marker that
 * says whether the number identifies an alias or a request. An alias that Erlang makes has up to five words, which do
 * not fit in an {@link Address.Alias}. Its address is therefore an {@link Address.Key} under the alias 0, with the
 * words in hexadecimal as the key.
 */
public record ErlangReference(String node, long creation, List<Integer> words) {

    static final int MAX_WORDS = 5;

    private static final int FIRST_WORD_BITS = 18;
    private static final int ALIAS_MARKER = 0xAC70_B001;
    private static final int REQUEST_MARKER = 0xAC70_B002;

    /** Erlang's runtime system sets this bit in the second word of each alias. */
    private static final int ALIAS_BIT = 1 << 16;

    private static final Pattern KEY = Pattern.compile("([0-9a-f]{8}){2,5}");

    /** Returns the reference for a call or a monitor that this node makes. */
    public static ErlangReference ofRequest(Address.Pid requester, long number) {
        return numbered(requester.node(), requester.incarnation(), number, REQUEST_MARKER);
    }

    private static ErlangReference numbered(String node, long creation, long number, int marker) {
        int low = (int) number & ((1 << FIRST_WORD_BITS) - 1);
        return new ErlangReference(node, creation, List.of(low, (int) (number >>> FIRST_WORD_BITS), marker));
    }

    /** Returns the reference for an alias, or null if the address is not an alias. */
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

    /** Returns the address of this alias, or null if this reference is not an alias. */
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
