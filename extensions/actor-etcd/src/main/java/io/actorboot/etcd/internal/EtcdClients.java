package io.actorboot.etcd.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.ClientBuilder;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.IdentityCipherSuiteFilter;
import io.netty.handler.ssl.JdkSslContext;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.net.URI;
import java.net.UnknownHostException;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;

/** Creates jetcd clients, each for one connection to one etcd member, and classifies and describes their failures. */
final class EtcdClients {

    /** The messages for a closed connection. The message depends on whether the client was writing at the time. */
    private static final Pattern CLOSED = Pattern.compile("^Network closed|Connection reset|Broken pipe");

    /** The maximum size of one response, which may hold all keys of a cluster. */
    private static final int MAX_RESPONSE_BYTES = 64 << 20;

    private EtcdClients() {}

    static Client create(EtcdSettings settings, URI endpoint, Vertx eventLoop) {
        ClientBuilder builder = Client.builder()
                .target("dns:///" + endpoint.getRawAuthority())
                .loadBalancerPolicy("pick_first")
                .waitForReady(false)
                .retryMaxAttempts(0)
                .connectTimeout(Duration.ofSeconds(2))
                .keepaliveTime(Duration.ofSeconds(10))
                .keepaliveTimeout(Duration.ofSeconds(5))
                .keepaliveWithoutCalls(false) // etcd treats pings without an active call as abuse
                .maxInboundMessageSize(MAX_RESPONSE_BYTES);
        if (settings.username() != null && settings.password() != null) {
            builder.user(bytes(settings.username())).password(bytes(settings.password()));
        }
        if (EtcdSettings.isSecure(endpoint)) {
            builder.sslContext(forHttp2(
                    settings.tls() == null ? defaultContext() : settings.tls().get()));
        }
        return builder.vertx(eventLoop).build();
    }

    static Vertx newEventLoop() {
        VertxOptions small = new VertxOptions()
                .setEventLoopPoolSize(1)
                .setWorkerPoolSize(1)
                .setInternalBlockingPoolSize(1)
                .setUseDaemonThread(true)
                .setMaxEventLoopExecuteTime(TimeUnit.MINUTES.toNanos(1))
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false));
        return Vertx.vertx(small);
    }

    private static SSLContext defaultContext() {
        try {
            return SSLContext.getDefault();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("this JVM has no TLS", e);
        }
    }

    private static JdkSslContext forHttp2(SSLContext context) {
        ApplicationProtocolConfig http2 = new ApplicationProtocolConfig(
                ApplicationProtocolConfig.Protocol.ALPN,
                ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                "h2");
        return new JdkSslContext(
                context, true, null, IdentityCipherSuiteFilter.INSTANCE, http2, ClientAuth.NONE, null, false);
    }

    static ByteSequence bytes(String text) {
        return ByteSequence.from(text, UTF_8);
    }

    static boolean hasStatus(Status.Code code, Throwable failure) {
        return Status.fromThrowable(failure).getCode() == code;
    }

    static boolean isTokenFailure(Throwable failure) {
        return hasStatus(Status.Code.UNAUTHENTICATED, failure)
                || describe(failure).contains("revision of auth store is old");
    }

    /** Describes the root cause, which is the exception that says what happened. */
    static String describe(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String text =
                root instanceof StatusRuntimeException grpc ? grpc.getStatus().getDescription() : root.getMessage();
        return switch (root) {
            case TimeoutException slow -> "it did not answer in time";
            case UnknownHostException unknown -> "its host is not known (" + text + ")";
            case Exception closed
            when CLOSED.matcher(String.valueOf(text)).find() ->
                "it has closed the connection. It may be stopping, or want https or a client certificate";
            default -> text == null ? root.toString() : text.lines().findFirst().orElse(text);
        };
    }
}
