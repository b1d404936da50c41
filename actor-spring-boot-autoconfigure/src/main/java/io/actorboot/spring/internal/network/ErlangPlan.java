package io.actorboot.spring.internal.network;

import io.actorboot.ActorNode;
import io.actorboot.erlang.ErlangSpec;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Tls;
import io.actorboot.spring.internal.config.ErlangSettings;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns {@code actor.erlang} into a spec. This class is loaded only if actor-erlang is present. */
final class ErlangPlan {

    private ErlangPlan() {}

    static void addTo(ActorNode.Builder builder, ErlangSettings settings, String cookie, Supplier<@Nullable Tls> tls) {
        ErlangSpec spec = checked("cookie", () -> ErlangSpec.of(cookie));
        spec = set(spec, "match", settings.match(), ErlangSpec::withMatch);
        spec = set(spec, "epmd-port", settings.epmdPort(), ErlangSpec::withEpmdPort);
        spec = set(spec, "tick-time", settings.tickTime(), ErlangSpec::withTickTime);
        spec = set(spec, "port", settings.port(), (own, port) -> own.withAcceptor(Acceptor.onPort(port)));
        spec = set(
                spec,
                "host",
                settings.host(),
                (own, host) -> own.withAcceptor(Acceptor.onPort(settings.port()).withHost(host)));
        spec = set(
                spec,
                "ssl-bundle",
                checked("ssl-bundle", () -> Optional.ofNullable(tls.get())).orElse(null),
                ErlangSpec::withTls);
        spec.addTo(builder);
    }

    private static <V> ErlangSpec set(
            ErlangSpec spec, String key, @Nullable V value, BiFunction<ErlangSpec, V, ErlangSpec> with) {
        return value == null ? spec : checked(key, () -> with.apply(spec, value));
    }

    private static <T> T checked(String key, Supplier<T> value) {
        return NetworkPlan.checked("actor.erlang." + key, value);
    }
}
