package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * The TLS settings of an {@link Acceptor}, a {@link NodeRoute} or a whole node. This class is immutable: each
 * {@code with} method returns a changed copy.
 */
public final class Tls {

    private final @Nullable Supplier<SSLContext> context;
    private final Consumer<SSLParameters> parameters;
    private final boolean clientAuth;
    private final boolean verification;
    private final @Nullable String serverName;

    private Tls(
            @Nullable Supplier<SSLContext> context,
            Consumer<SSLParameters> parameters,
            boolean clientAuth,
            boolean verification,
            @Nullable String serverName) {
        this.context = context;
        this.parameters = parameters;
        this.clientAuth = clientAuth;
        this.verification = verification;
        this.serverName = serverName;
    }

    /**
     * Returns TLS settings that use the keys and the trusted certificates of an {@link SSLContext}. The supplier is
     * called for each new TCP link, so it must be quick.
     */
    public static Tls of(Supplier<SSLContext> context) {
        return new Tls(requireNonNull(context, "context"), parameters -> {}, false, true, null);
    }

    /**
     * Returns TLS settings with a self-signed certificate that is generated at start-up. Use these settings only for
     * development. Using them logs a warning.
     */
    public static Tls selfSigned() {
        return new Tls(null, parameters -> {}, false, true, null);
    }

    /**
     * Sets whether a node that connects to an acceptor must present a trusted certificate (mutual TLS). The default is
     * false.
     */
    public Tls withClientAuth(boolean required) {
        return new Tls(context, parameters, required, verification, serverName);
    }

    /**
     * Sets whether this node verifies the certificate of a node that it connects to. The default is true.
     *
     * <p>Switch verification off only for development. This node then logs a warning, and presents no certificate of
     * its own when it connects.
     */
    public Tls withVerification(boolean verify) {
        return new Tls(context, parameters, clientAuth, verify, serverName);
    }

    /**
     * Sets the name that this node expects in the certificate of a node that it connects to. The default is the host
     * that this node connects to.
     */
    public Tls withServerName(String name) {
        return new Tls(context, parameters, clientAuth, verification, Checks.name(name, "server name"));
    }

    /** Sets code that adjusts the {@link SSLParameters} of each TCP link, such as its protocols and cipher suites. */
    public Tls withParameters(Consumer<SSLParameters> adjust) {
        return new Tls(context, requireNonNull(adjust, "adjust"), clientAuth, verification, serverName);
    }

    /** Returns the supplier of the {@link SSLContext}, or empty if the certificate is self-signed. */
    public Optional<Supplier<SSLContext>> context() {
        return Optional.ofNullable(context);
    }

    /** Returns the code that adjusts the {@link SSLParameters} of each TCP link. */
    public Consumer<SSLParameters> parameters() {
        return parameters;
    }

    /** Returns whether a node that connects to an acceptor must present a trusted certificate. */
    public boolean clientAuth() {
        return clientAuth;
    }

    /** Returns whether this node verifies the certificate of a node that it connects to. */
    public boolean verification() {
        return verification;
    }

    /** Returns the name that this node expects in the certificate of a node that it connects to, if a name is set. */
    public Optional<String> serverName() {
        return Optional.ofNullable(serverName);
    }
}
