package io.actorboot.net.internal.codec;

import io.actorboot.remote.BadMessageException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.List;

/** An exception that arrives as itself. */
record ExceptionType(String name, Class<?> type, boolean evolving, List<Field> fields) {

    /**
     * Takes a message and a cause, and runs none of the type's own constructors: they would build its message a second
     * time, from arguments that nobody knows any more.
     */
    Constructor<?> bareConstructor() {
        try {
            // By reflection, because the compiler warns of this exported class as if it were internal.
            Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
            return (Constructor<?>) factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                    .invoke(
                            factory.getMethod("getReflectionFactory").invoke(null),
                            type,
                            Throwable.class.getConstructor(String.class, Throwable.class));
        } catch (ReflectiveOperationException e) {
            throw new BadMessageException(name + " cannot be made without the module jdk.unsupported: " + e);
        }
    }
}
