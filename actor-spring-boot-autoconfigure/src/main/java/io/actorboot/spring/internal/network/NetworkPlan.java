package io.actorboot.spring.internal.network;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.net.EmbeddedRegistrar;
import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Flags;
import io.actorboot.remote.Network;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.remote.NodeRoute;
import io.actorboot.remote.Registrar;
import io.actorboot.remote.Tls;
import io.actorboot.spi.BuilderSpi;
import io.actorboot.spring.internal.config.ActorProperties;
import io.actorboot.spring.internal.config.ErlangSettings;
import io.actorboot.spring.internal.config.NetworkSettings;
import io.actorboot.spring.internal.config.PropertyNames;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Turns {@code actor.network}, and the application's registrar and codec beans, into a spec. */
public final class NetworkPlan {

    private static final String PREFIX = "actor.network";
    private static final String ERLANG = "actor.erlang";

    private final NetworkSettings settings;
    private final ApplicationContext context;
    private final Flags flags;
    private final Network.Mode mode;

    private NetworkPlan(NetworkSettings settings, Network.Mode mode, ApplicationContext context) {
        this.mode = mode;
        this.settings = settings;
        this.context = context;
        this.flags = settings.flags().over(Flags.defaults());
    }

    /** The acceptors stay closed until {@link NetworkLifecycle} has registered the types. */
    public static void addTo(ActorNode.Builder builder, ActorProperties properties, ApplicationContext context) {
        NetworkSettings settings = properties.network();
        boolean inCluster = properties.cluster().isShared();
        BuilderSpi.of(builder).listenLater();
        boolean isSet = Binder.get(context.getEnvironment())
                .bind(PREFIX + ".mode", Network.Mode.class)
                .isBound();
        Network.Mode mode = inCluster && !isSet ? Network.Mode.ENABLED : settings.mode();
        if (mode != Network.Mode.DISABLED) {
            builder.network(new NetworkPlan(settings, mode, context).spec(cookie(PREFIX, settings.cookie())));
        }
        if (properties.erlang().enabled()) {
            NetworkPlan plan = new NetworkPlan(settings, Network.Mode.ENABLED, context);
            plan.addErlang(builder, properties.erlang(), mode == Network.Mode.DISABLED);
        }
    }

    /** The limits, routes and TLS of {@code actor.network} apply even if the native network is disabled. */
    private void addErlang(ActorNode.Builder builder, ErlangSettings erlang, boolean isOnlyStack) {
        if (!ClassUtils.isPresent("io.actorboot.erlang.ErlangSpec", context.getClassLoader())) {
            throw new ActorSetupException(
                    "actor.erlang.enabled is true, but the module for Erlang is missing.",
                    "Add the dependency io.actorboot:actor-erlang.");
        }
        if (!isOnlyStack && erlang.match() == null) {
            throw new ActorSetupException(
                    "actor.erlang.match is not set, and the node has a native network too.",
                    "Set it to a regular expression for the names of the Erlang nodes, such as erl.*@.*");
        }
        String cookie = cookie(ERLANG, erlang.cookie());
        ErlangPlan.addTo(builder, erlang, cookie, () -> {
            boolean clientAuth = requireNonNullElse(erlang.clientAuth(), settings.clientAuth());
            checkClientAuth(clientAuth, erlang.sslBundle());
            Tls tls = erlang.sslBundle() != null ? tls(erlang.sslBundle()) : nodeTls();
            return tls == null ? null : tls.withClientAuth(clientAuth);
        });
        if (isOnlyStack) {
            BuilderSpi.of(builder).networkOfAddedStacks(withCommonSettings(NetworkSpec.enabled(cookie)));
        }
    }

    private NetworkSpec spec(String cookie) {
        NetworkSpec spec = mode == Network.Mode.HIDDEN ? NetworkSpec.hidden(cookie) : NetworkSpec.enabled(cookie);
        spec = set(spec, "links", own -> own.withLinks(settings.links()));
        spec = set(spec, "heartbeat", own -> own.withHeartbeat(settings.heartbeat(), settings.missedHeartbeats()));

        spec = set(
                spec,
                "compression",
                own -> own.withCompression(settings.compression().toCompression()));
        spec = set(spec, "registrar", own -> ifSet(own, registrar(), NetworkSpec::withRegistrar));
        spec = set(spec, "ssl-bundle", own -> ifSet(own, nodeTls(), NetworkSpec::withTls));
        for (int i = 0; i < settings.acceptors().size(); i++) {
            NetworkSettings.AcceptorSettings entry = settings.acceptors().get(i);
            String key = "acceptors[" + i + "]";
            spec = set(spec, key, own -> own.withAcceptor(acceptor(PREFIX + "." + key, entry)));
        }
        return ifSet(withCommonSettings(spec), CodecBeans.defaultCodec(context), NetworkSpec::withCodec)
                .withFlags(flags)
                .withSharedEnv(settings.shareEnv());
    }

    /** Adds the settings that apply to every protocol stack: the limits and the routes. */
    private NetworkSpec withCommonSettings(NetworkSpec given) {
        NetworkSpec spec = set(
                given,
                "max-message-size",
                own -> own.withMaxMessageSize(settings.maxMessageSize().toBytes()));
        spec = set(
                spec,
                "max-queued-bytes",
                own -> own.withMaxQueuedBytes(settings.maxQueuedBytes().toBytes()));
        for (int i = 0; i < settings.routes().size(); i++) {
            NetworkSettings.NodeRouteSettings entry = settings.routes().get(i);
            String key = "routes[" + i + "]";
            spec = set(spec, key, own -> own.withRoute(route(PREFIX + "." + key, entry)));
        }
        return spec;
    }

    private static NetworkSpec set(NetworkSpec spec, String key, UnaryOperator<NetworkSpec> change) {
        return checked(PREFIX + "." + key, () -> change.apply(spec));
    }

    static <T> T checked(String property, Supplier<T> value) {
        try {
            return value.get();
        } catch (IllegalArgumentException | NoSuchSslBundleException | NoSuchBeanDefinitionException e) {
            throw new ActorSetupException(property + " is not valid: " + e.getMessage() + ".", "Correct it.", e);
        }
    }

    private static <T, V> T ifSet(T target, @Nullable V value, BiFunction<T, V, T> with) {
        return value == null ? target : with.apply(target, value);
    }

    /** Spring Boot leaves an unresolved placeholder as it is, which would make a cookie that anybody can guess. */
    private static String cookie(String prefix, @Nullable String cookie) {
        if (cookie == null || cookie.isBlank() || cookie.matches("(?s).*\\$\\{[^}]*}.*")) {
            throw new ActorSetupException(
                    prefix + ".cookie "
                            + (StringUtils.hasText(cookie)
                                    ? "has a placeholder with no value."
                                    : "is not set, and has no default."),
                    "Give all nodes the same long and random secret, such as the output of openssl rand -hex 32, best "
                            + "through the environment variable "
                            + (prefix.equals(ERLANG) ? "ACTOR_ERLANG_COOKIE." : "ACTOR_NETWORK_COOKIE."));
        }
        return cookie;
    }

    private @Nullable Registrar registrar() {
        List<String> beans = Stream.of(context.getBeanNamesForType(Registrar.class))
                .filter(bean -> settings.routes().stream().noneMatch(route -> bean.equals(route.registrar())))
                .toList();
        if (beans.size() > 1) {
            throw new IllegalArgumentException(
                    "the node can have only one Registrar bean that no route names, and has " + beans);
        }
        Registrar own = beans.isEmpty() ? null : context.getBean(beans.getFirst(), Registrar.class);
        if (own != null || !ClassUtils.isPresent("io.actorboot.net.EmbeddedRegistrar", context.getClassLoader())) {
            return own;
        }
        return Embedded.of(settings.registrar());
    }

    private @Nullable Tls nodeTls() {
        if (settings.selfSigned() && settings.sslBundle() != null) {
            throw new IllegalArgumentException("it is set beside self-signed, which is for when there is none");
        }
        boolean hasBundles = Stream.concat(
                        settings.acceptors().stream().map(NetworkSettings.AcceptorSettings::sslBundle),
                        settings.routes().stream().map(NetworkSettings.NodeRouteSettings::sslBundle))
                .anyMatch(Objects::nonNull);
        if (settings.skipVerification() && !settings.selfSigned() && settings.sslBundle() == null && !hasBundles) {
            throw new IllegalArgumentException("skip-verification needs TLS, from one of those or from self-signed");
        }
        if (settings.acceptors().isEmpty() && mode == Network.Mode.ENABLED) {
            checkClientAuth(settings.clientAuth(), null);
        }
        return settings.selfSigned() ? adjusted(Tls.selfSigned()) : tls(settings.sslBundle());
    }

    private void checkClientAuth(boolean demanded, @Nullable String acceptorsBundle) {
        String bundle = acceptorsBundle != null ? acceptorsBundle : settings.sslBundle();
        if (demanded) {
            BundleTls.checkClientAuth(context.getBean(SslBundles.class), bundle);
        }
        if (demanded && settings.skipVerification()) {
            throw new IllegalArgumentException(
                    "client-auth does not go with skip-verification, under which a node shows no certificate");
        }
    }

    private @Nullable Tls tls(@Nullable String bundle) {
        return bundle == null ? null : adjusted(BundleTls.of(context.getBean(SslBundles.class), bundle));
    }

    private Tls adjusted(Tls tls) {
        return tls.withClientAuth(settings.clientAuth()).withVerification(!settings.skipVerification());
    }

    private Tls requiredTls(@Nullable String bundle, String neededBy) {
        Tls tls = bundle != null ? tls(bundle) : nodeTls();
        if (tls == null) {
            throw new IllegalArgumentException(neededBy + " needs an ssl-bundle");
        }
        return tls;
    }

    private Acceptor acceptor(String key, NetworkSettings.AcceptorSettings entry) {
        checkClientAuth(requireNonNullElse(entry.clientAuth(), settings.clientAuth()), entry.sslBundle());
        Acceptor acceptor = entry.port() == null ? Acceptor.defaults() : Acceptor.onPort(entry.port());
        acceptor = ifSet(acceptor, entry.host(), Acceptor::withHost);
        acceptor = ifSet(acceptor, entry.advertisedHost(), Acceptor::withAdvertisedHost);
        acceptor = ifSet(acceptor, entry.advertisedPort(), Acceptor::withAdvertisedPort);
        acceptor = ifSet(acceptor, entry.cookie(), (own, cookie) -> own.withCookie(cookie(key, cookie)));
        acceptor = ifSet(acceptor, entry.flags(), (own, set) -> own.withFlags(set.over(flags)));
        acceptor = ifSet(acceptor, entry.stack(), Acceptor::withStack);
        return entry.clientAuth() == null
                ? ifSet(acceptor, tls(entry.sslBundle()), Acceptor::withTls)
                : acceptor.withTls(requiredTls(entry.sslBundle(), "client-auth").withClientAuth(entry.clientAuth()));
    }

    private NodeRoute route(String key, NetworkSettings.NodeRouteSettings entry) {
        if (entry.match() == null) {
            throw new IllegalArgumentException("it needs a pattern of node names in match, such as billing@.*");
        }
        NodeRoute route = NodeRoute.matching(entry.match()).withWeight(entry.weight());
        route = ifSet(route, entry.host(), NodeRoute::withHost);
        route = ifSet(route, entry.port(), NodeRoute::withPort);
        route = ifSet(route, entry.cookie(), (own, cookie) -> own.withCookie(cookie(key, cookie)));
        route = ifSet(route, entry.flags(), (own, set) -> own.withFlags(set.over(flags)));
        route = ifSet(route, entry.logLevel(), NodeRoute::withLogLevel);
        route = ifSet(
                route, entry.registrar(), (own, bean) -> own.withRegistrar(context.getBean(bean, Registrar.class)));
        route = ifSet(route, entry.stack(), NodeRoute::withStack);
        route = ifSet(route, entry.relay(), NodeRoute::withRelay);
        route = ifSet(route, entry.maxHops(), NodeRoute::withMaxHops);
        for (Map.Entry<String, String> name : PropertyNames.restoreSpelling(
                        context.getEnvironment(), key + ".names", entry.names(), false)
                .entrySet()) {
            route = route.withNameMapping(name.getKey(), name.getValue());
        }
        return entry.serverName() == null
                ? ifSet(route, tls(entry.sslBundle()), NodeRoute::withTls)
                : route.withTls(requiredTls(entry.sslBundle(), "server-name").withServerName(entry.serverName()));
    }

    /** A separate class, so that it is loaded only if actor-net is present. */
    private static final class Embedded {

        static Registrar of(NetworkSettings.RegistrarSettings settings) {
            return EmbeddedRegistrar.onPort(settings.port()).withServing(settings.serve());
        }
    }
}
