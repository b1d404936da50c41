package io.actorboot.net.internal.codec;

import io.actorboot.ActorException;
import io.actorboot.CallRejectedException;
import io.actorboot.RemoteMessage;
import io.actorboot.spi.RejectionMarker;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The exceptions that keep their class on another node, as a part of the {@link TypeRegistry}. Safe on any thread. */
final class ExceptionTypes {

    private static final Set<Class<?>> GENERAL = Set.of(
            Throwable.class,
            Exception.class,
            RuntimeException.class,
            ActorException.class,
            CallRejectedException.class);

    private final Consumer<Class<?>> registration;
    private final ConcurrentMap<Class<?>, ExceptionType> byClass = new ConcurrentHashMap<>();
    private final ConcurrentMap<String, ExceptionType> byName = new ConcurrentHashMap<>();

    /** The exceptions that a peer of revision 0 has not registered, and knows only by their substitutes. */
    private final Set<Class<?>> unknownToRevisionZero = ConcurrentHashMap.newKeySet();

    /** {@code registration} registers an annotated exception when it is first sent. */
    ExceptionTypes(Consumer<Class<?>> registration) {
        this.registration = registration;
    }

    void add(ExceptionType type) {
        byClass.put(type.type(), type);
        byName.put(type.name(), type);
    }

    void markUnknownToRevisionZero(Class<?> type) {
        unknownToRevisionZero.add(type);
    }

    boolean isKnownToRevisionZero(ExceptionType type) {
        return !unknownToRevisionZero.contains(type.type());
    }

    boolean contains(Class<?> type) {
        return byClass.containsKey(type);
    }

    @Nullable
    ExceptionType named(String name) {
        return byName.get(name);
    }

    /**
     * Returns the type as which the exception is sent, or null if there is none. A rejection whose class is not
     * registered goes as its nearest registered superclass, because its caller may catch it by that class.
     */
    @Nullable
    ExceptionType typeOf(Throwable thrown) {
        Class<?> type = thrown.getClass();
        if (!contains(type) && type.isAnnotationPresent(RemoteMessage.class)) {
            registration.accept(type);
        }
        if (contains(type) || RejectionMarker.of(thrown) == null) {
            return byClass.get(type);
        }
        return Stream.<Class<?>>iterate(type, parent -> !GENERAL.contains(parent), Class::getSuperclass)
                .map(byClass::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
