package io.actorboot.net.internal.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A registered exception type. The receiver gets an instance of the same class. */
record ExceptionType(String name, Class<?> type, boolean evolving, Map<String, Field> fields) {

    /**
     * Returns a constructor that takes a message and a cause, and runs none of the type's own constructors. The type's
     * constructors would build the message a second time, from arguments that are no longer available.
     */
    Constructor<?> serializationConstructor() {
        return Instantiators.skippingConstructors(type, Throwable.class, String.class, Throwable.class);
    }

    /** If the type adds to its message in {@code getMessage}, the receiver's copy does so too, and must get it bare. */
    @Nullable
    String messageToSend(Throwable thrown) {
        String shown = thrown.getMessage();
        try {
            Class<?> overriding = type.getMethod("getMessage").getDeclaringClass();
            if (shown == null || TypeScanner.isJdkClass(overriding)) {
                return shown;
            }
            Class<?> topmost = overriding;
            while (!TypeScanner.isJdkClass(
                    topmost.getSuperclass().getMethod("getMessage").getDeclaringClass())) {
                topmost = topmost.getSuperclass();
            }
            ExceptionType.class.getModule().addReads(topmost.getModule());
            String bare = (String) MethodHandles.privateLookupIn(topmost, MethodHandles.lookup())
                    .findSpecial(topmost.getSuperclass(), "getMessage", MethodType.methodType(String.class), topmost)
                    .invoke(thrown);
            return bare != null && shown.contains(bare) ? bare : shown;
        } catch (Error e) {
            throw e;
        } catch (Throwable closedPackage) {
            return shown;
        }
    }
}
