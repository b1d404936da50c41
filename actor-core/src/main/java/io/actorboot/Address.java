package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;

/** Where a message goes. Immutable. */
public sealed interface Address {

    /** Returns the {@code name@host} of the node that the address belongs to. */
    String node();

    /**
     * The address of one process, never reused. Its text, such as {@code 42.k3x9a1bq.shop@localhost}, is safe in a URL
     * path.
     *
     * @param node the node's name
     * @param incarnation tells one start of that node from another
     * @param id the number within that start
     */
    record Pid(String node, long incarnation, long id) implements Address {

        /**
         * Reads what {@link #toString()} wrote.
         *
         * @throws IllegalArgumentException if the text is not a pid
         */
        public static Pid parse(String text) {
            return AddressText.parse(text, "", "a pid", Pid::new);
        }

        @Override
        public String toString() {
            return AddressText.format("", node, incarnation, id);
        }
    }

    /**
     * A further address of a process, never reused. Its text is like a pid's, with an {@code a} in front.
     *
     * @param node the node's name
     * @param incarnation tells one start of that node from another
     * @param id the number within that start
     */
    record Alias(String node, long incarnation, long id) implements Address {

        /**
         * Reads what {@link #toString()} wrote.
         *
         * @throws IllegalArgumentException if the text is not an alias
         */
        public static Alias parse(String text) {
            return AddressText.parse(text, "a", "an alias", Alias::new);
        }

        @Override
        public String toString() {
            return AddressText.format("a", node, incarnation, id);
        }
    }

    /**
     * A name, which one process after another may hold.
     *
     * @param node the node's name
     * @param name 1 to 255 bytes of text
     */
    record Name(String node, String name) implements Address {

        /** Checks the length of the name. */
        public Name {
            Checks.name(name, "process name");
        }

        @Override
        public String toString() {
            return "'" + name + "'";
        }
    }

    /**
     * One key of a keyed actor, which one process after another may stand for.
     *
     * @param owner the keyed actor's own address
     * @param key up to 1,024 bytes of text
     */
    record Key(Address owner, String key) implements Address {

        /** Checks the length of the key, and that the owner is not a key itself. */
        public Key {
            Checks.key(key);
            if (requireNonNull(owner, "owner") instanceof Key) {
                throw new IllegalArgumentException(owner + " is a key, and has no keys of its own");
            }
        }

        @Override
        public String node() {
            return owner.node();
        }

        @Override
        public String toString() {
            return owner + "[" + Formatting.printable(key) + "]";
        }
    }
}
