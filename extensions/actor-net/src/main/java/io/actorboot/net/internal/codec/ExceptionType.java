package io.actorboot.net.internal.codec;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.Map;

/** A registered exception type. The receiver gets an instance of the same class. */
record ExceptionType(String name, Class<?> type, boolean evolving, Map<String, Field> fields) {

    /**
     * Returns a constructor that takes a message and a cause, and runs none of the type's own constructors. The type's
     * constructors would build the message a second time, from arguments that are no longer available.
     */
    Constructor<?> serializationConstructor() {
        return Instantiators.skippingConstructors(type, Throwable.class, String.class, Throwable.class);
    }
}
