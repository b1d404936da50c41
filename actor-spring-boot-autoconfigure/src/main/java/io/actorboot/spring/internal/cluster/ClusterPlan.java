package io.actorboot.spring.internal.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.Etcd;
import io.actorboot.net.CentralRegistry;
import io.actorboot.spring.internal.config.ClusterSettings;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.util.ClassUtils;

/** Turns {@code actor.cluster} into a spec. */
public final class ClusterPlan {

    private ClusterPlan() {}

    /**
     * Returns the spec.
     *
     * @param bundles returns the current SSL bundle for a name
     * @param database returns null if the application has no actor-jdbc
     */
    public static ClusterSpec spec(
            ClusterSettings settings,
            Function<String, SslBundle> bundles,
            Supplier<@Nullable DatabaseCoordinator> database) {
        ClusterSpec named = checked("name", () -> ClusterSpec.named(settings.name()));
        ClusterSpec timed = checked(
                "election-timeout or election-heartbeat",
                () -> named.withElectionTiming(settings.electionTimeout(), settings.electionHeartbeat()));
        if (!settings.isShared()) {
            return timed;
        }
        ClusterSpec spec =
                settings.hasCoordinator() ? timed.withCoordinator(coordinator(settings, bundles, database)) : timed;
        return settings.voters().isEmpty()
                ? spec
                : checked("voters", () -> spec.withVoters(settings.voters().toArray(String[]::new)));
    }

    private static Coordinator coordinator(
            ClusterSettings settings,
            Function<String, SslBundle> bundles,
            Supplier<@Nullable DatabaseCoordinator> database) {
        List<String> chosen = settings.coordinatorProperties();
        if (chosen.size() > 1) {
            throw new ActorSetupException(chosen.get(0) + " and " + chosen.get(1) + " are both set.", "Remove one.");
        }
        if (settings.jdbc().enabled()) {
            return Optional.ofNullable(database.get())
                    .orElseThrow(() -> new ActorSetupException(
                            "actor.cluster.jdbc.enabled is set, but the module for the database is missing.",
                            "Add the dependency io.actorboot:actor-jdbc."));
        }
        if (settings.etcd().endpoints().isEmpty()) {
            return OnRegistry.of(settings.registry(), bundles);
        }
        if (!ClassUtils.isPresent("io.actorboot.etcd.Etcd", ClusterPlan.class.getClassLoader())) {
            throw new ActorSetupException(
                    "actor.cluster.etcd.endpoints is set, but the module for etcd is missing.",
                    "Add the dependency io.actorboot:actor-etcd.");
        }
        return OnEtcd.of(settings.etcd(), bundles);
    }

    /** Explains that the node could not start because its coordinator cannot be used. */
    public static ActorSetupException didNotStart(ActorException cause) {
        return new ActorSetupException(
                "The cluster did not start: " + cause.getMessage(),
                "Correct the settings under actor.cluster, or start what they name.",
                cause);
    }

    /** Names the property under {@code actor.cluster} if its value is refused. */
    public static <T> T checked(String key, Supplier<T> value) {
        try {
            return value.get();
        } catch (IllegalArgumentException | NoSuchSslBundleException e) {
            throw new ActorSetupException(
                    "actor.cluster." + key + " is not valid: " + e.getMessage() + ".", "Correct it.", e);
        }
    }

    private static Supplier<SSLContext> tls(String bundle, Function<String, SslBundle> bundles) {
        bundles.apply(bundle).createSslContext(); // fails early if the bundle is not valid
        return () -> bundles.apply(bundle).createSslContext();
    }

    /** A separate class, so that it is loaded only if actor-net is present. */
    private static final class OnRegistry {

        static Coordinator of(ClusterSettings.RegistrySettings settings, Function<String, SslBundle> bundles) {
            String token = requireNonNullElse(settings.token(), "");
            if (token.isBlank() || token.contains("${")) {
                throw new ActorSetupException(
                        "actor.cluster.registry.token is not set, or has a placeholder with no value.",
                        "Set it to the registry's token, best through the environment variable "
                                + "ACTOR_CLUSTER_REGISTRY_TOKEN.");
            }
            CentralRegistry at =
                    checked("registry.address", () -> CentralRegistry.at(requireNonNull(settings.address()), token));
            CentralRegistry timed = checked("registry.lease-ttl", () -> at.withLeaseTtl(settings.leaseTtl()));
            String bundle = settings.sslBundle();
            return bundle == null ? timed : checked("registry.ssl-bundle", () -> timed.withTls(tls(bundle, bundles)));
        }
    }

    /** A separate class, so that it is loaded only if actor-etcd is present. */
    private static final class OnEtcd {

        static Coordinator of(ClusterSettings.EtcdSettings settings, Function<String, SslBundle> bundles) {
            Etcd at =
                    checked("etcd.endpoints", () -> Etcd.at(settings.endpoints().toArray(String[]::new)));
            Etcd timed = checked("etcd.lease-ttl", () -> at.withLeaseTtl(settings.leaseTtl()));
            Etcd open = checked("etcd.prefix", () -> timed.withPrefix(settings.prefix()));
            String username = requireNonNullElse(settings.username(), "");
            String password = requireNonNullElse(settings.password(), "");
            Etcd signed = (username + password).isEmpty()
                    ? open
                    : checked("etcd.username or password", () -> open.withUser(username, password));
            String bundle = settings.sslBundle();
            return bundle == null ? signed : checked("etcd.ssl-bundle", () -> signed.withTls(tls(bundle, bundles)));
        }
    }
}
