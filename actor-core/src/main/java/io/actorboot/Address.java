package io.actorboot;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;

/** The destination of a message: a pid, an alias, a name or a key. Addresses are immutable. */
public sealed interface Address {

    /** Returns the name of the node that the address belongs to, in the form {@code name@host}. */
    String node();

    /**
     * The address of one process. A pid is never reused for another process. Its text form, such as
     * {@code 42.k3x9a1bq.shop@localhost}, is safe to use in a URL path.
     *
     * @param node the node's name
     * @param incarnation a number that differs for each start of the node
     * @param id the number of the process, which is unique within one start of the node
     */
    record Pid(String node, long incarnation, long id) implements Address {

        /**
         * Parses the text form of a pid, as {@link #toString()} returns it.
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
     * An additional address of a process. An alias is never reused. Its text form is like the text form of a pid, with
     * an {@code a} in front.
     *
     * @param node the node's name
     * @param incarnation a number that differs for each start of the node
     * @param id the number of the alias, which is unique within one start of the node
     */
    record Alias(String node, long incarnation, long id) implements Address {

        /**
         * Parses the text form of an alias, as {@link #toString()} returns it.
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
     * The name of a process. When a process has ended, another process can take the same name.
     *
     * @param node the node's name
     * @param name the process's name, 1 to 255 bytes of text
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
     * The address of one key of a keyed actor. When the key's process has ended, a later process serves the same key.
     *
     * @param owner the address of the keyed actor itself
     * @param key the key, up to 1,024 bytes of text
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
