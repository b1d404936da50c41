package io.actorboot.erlang.internal.stack;

import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Tls;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The values of an {@code ErlangSpec}. An instance is changed only before it is assigned to a final field. */
public final class ErlangStackSettings {

    public final String cookie;
    public int epmdPort = 4369;
    public Acceptor acceptor = Acceptor.defaults().withStack(ErlangStack.NAME);
    public Duration tickTime = Duration.ofSeconds(60);
    public List<Class<?>> records = List.of();
    public @Nullable Pattern match;
    public @Nullable Tls tls;

    public ErlangStackSettings(String cookie) {
        this.cookie = cookie;
    }

    public ErlangStackSettings copy() {
        ErlangStackSettings copy = new ErlangStackSettings(cookie);
        copy.epmdPort = epmdPort;
        copy.acceptor = acceptor;
        copy.tickTime = tickTime;
        copy.records = records;
        copy.match = match;
        copy.tls = tls;
        return copy;
    }
}
