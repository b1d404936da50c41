package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** The TLS of an acceptor, a route or a whole node. Immutable: each {@code with} method returns a changed copy. */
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

    /** Returns TLS with the keys and trust of a context. The supplier is asked for each link, and must be quick. */
    public static Tls of(Supplier<SSLContext> context) {
        return new Tls(requireNonNull(context, "context"), parameters -> {}, false, true, null);
    }

    /** Returns TLS for development, with a certificate that is made at the start. It logs a warning. */
    public static Tls selfSigned() {
        return new Tls(null, parameters -> {}, false, true, null);
    }

    /** Sets whether an acceptor demands a trusted certificate of those who dial it: mutual TLS. */
    public Tls withClientAuth(boolean required) {
        return new Tls(context, parameters, required, verification, serverName);
    }

    /**
     * Sets whether the certificate of a node that is dialled is checked, as it is by default. Switching that off is for
     * development: it logs a warning, and this node then shows no certificate of its own.
     */
    public Tls withVerification(boolean verify) {
        return new Tls(context, parameters, clientAuth, verify, serverName);
    }

    /** Sets the name that the certificate of a dialled node must have. The default is the host that is dialled. */
    public Tls withServerName(String name) {
        return new Tls(context, parameters, clientAuth, verification, Checks.name(name, "server name"));
    }

    /** Sets code that adjusts each link's protocols and ciphers. */
    public Tls withParameters(Consumer<SSLParameters> adjust) {
        return new Tls(context, requireNonNull(adjust, "adjust"), clientAuth, verification, serverName);
    }

    /** Returns the supplier of the context, unless the certificate is self-signed. */
    public Optional<Supplier<SSLContext>> context() {
        return Optional.ofNullable(context);
    }

    /** Returns the code that adjusts each link's parameters. */
    public Consumer<SSLParameters> parameters() {
        return parameters;
    }

    /** Returns whether an acceptor demands a certificate. */
    public boolean clientAuth() {
        return clientAuth;
    }

    /** Returns whether a dialled node's certificate is checked. */
    public boolean verification() {
        return verification;
    }

    /** Returns the name that a dialled node's certificate must have, if one is set. */
    public Optional<String> serverName() {
        return Optional.ofNullable(serverName);
    }
}
