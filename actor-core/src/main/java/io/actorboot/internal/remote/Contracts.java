package io.actorboot.internal.remote;

import io.actorboot.ActorContract;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the contracts that a class implements. */
final class Contracts {

    private Contracts() {}

    static Stream<Class<?>> of(@Nullable Class<?> type) {
        if (type == null) {
            return Stream.empty();
        }
        Stream<Class<?>> inherited =
                Stream.concat(Stream.of(type.getInterfaces()).flatMap(Contracts::of), of(type.getSuperclass()));
        return type.isInterface() && type.isAnnotationPresent(ActorContract.class)
                ? Stream.concat(Stream.of(type), inherited)
                : inherited;
    }
}
