package io.actorboot.net.internal.codec;

import io.actorboot.remote.BadMessageException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.List;

/** A registered exception type. The receiver gets an instance of the same class. */
record ExceptionType(String name, Class<?> type, boolean evolving, List<Field> fields) {

    /**
     * Returns a constructor that takes a message and a cause, and runs none of the type's own constructors. The type's
     * constructors would build the message a second time, from arguments that are no longer available.
     */
    Constructor<?> serializationConstructor() {
        try {
            // Reflection avoids a compiler warning, which treats this exported class as an internal API.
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
