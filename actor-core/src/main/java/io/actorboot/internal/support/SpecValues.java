package io.actorboot.internal.support;

import java.util.function.Consumer;

/**
 * The fields of an immutable spec. A spec keeps its values in a final field and never changes them. Each of its
 * {@code with} methods makes a new spec from a changed copy. The copy is shallow, so every field must hold an object
 * that the spec does not modify.
 *
 * @param <V> the subclass itself
 */
public abstract class SpecValues<V extends SpecValues<V>> implements Cloneable {

    /** Returns a copy to which the change has been applied. */
    @SuppressWarnings("unchecked") // a clone has the class of this object, which is V
    public final V with(Consumer<V> change) {
        try {
            V copy = (V) clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }
}
