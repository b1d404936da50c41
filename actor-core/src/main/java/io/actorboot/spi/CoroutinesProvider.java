package io.actorboot.spi;

import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Holds the provider of {@link Coroutines}, which is looked up when it is first needed. */
final class CoroutinesProvider {

    static final @Nullable Coroutines FOUND = ServiceLoader.load(Coroutines.class, Coroutines.class.getClassLoader())
            .findFirst()
            .orElse(null);

    private CoroutinesProvider() {}
}
