package io.actorboot.spring.internal.cluster;

import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.Etcd;
import io.actorboot.spring.internal.config.ClusterSettings;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.util.ClassUtils;

/** Turns {@code actor.cluster} into a spec. */
public final class ClusterPlan {

    private ClusterPlan() {}

    /** The function gives the SSL bundle of a name, as that is at each moment. */
    public static ClusterSpec spec(ClusterSettings settings, Function<String, SslBundle> bundles) {
        ClusterSpec named = checked("name", () -> ClusterSpec.named(settings.name()));
        ClusterSpec timed = checked(
                "election-timeout or heartbeat",
                () -> named.withElectionTiming(settings.electionTimeout(), settings.heartbeat()));
        if (!settings.isShared()) {
            return timed;
        }
        ClusterSpec spec =
                settings.etcd().endpoints().isEmpty() ? timed : timed.withCoordinator(etcd(settings, bundles));
        return settings.voters().isEmpty()
                ? spec
                : checked("voters", () -> spec.withVoters(settings.voters().toArray(String[]::new)));
    }

    private static Coordinator etcd(ClusterSettings settings, Function<String, SslBundle> bundles) {
        if (!ClassUtils.isPresent("io.actorboot.etcd.Etcd", ClusterPlan.class.getClassLoader())) {
            throw new ActorSetupException(
                    "actor.cluster.etcd.endpoints is set, but the module for etcd is missing.",
                    "Add the dependency io.actorboot:actor-etcd.");
        }
        return OnEtcd.of(settings.etcd(), bundles);
    }

    /** What a coordinator that cannot be used becomes. */
    public static ActorSetupException didNotStart(ActorException cause) {
        return new ActorSetupException(
                "The cluster did not start: " + cause.getMessage(),
                "Correct the settings under actor.cluster, or start what they name.",
                cause);
    }

    private static <T> T checked(String key, Supplier<T> value) {
        try {
            return value.get();
        } catch (IllegalArgumentException | NoSuchSslBundleException e) {
            throw new ActorSetupException(
                    "actor.cluster." + key + " is not valid: " + e.getMessage() + ".", "Correct it.", e);
        }
    }

    /** Apart, so that it is loaded only with that module. */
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
            return bundle == null
                    ? signed
                    : checked("etcd.ssl-bundle", () -> {
                        bundles.apply(bundle).createSslContext();
                        return signed.withTls(() -> bundles.apply(bundle).createSslContext());
                    });
        }
    }
}
