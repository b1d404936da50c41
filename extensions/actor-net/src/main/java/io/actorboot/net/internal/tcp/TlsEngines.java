package io.actorboot.net.internal.tcp;

import io.actorboot.ActorException;
import io.actorboot.remote.Tls;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** Creates the TLS engine for each link. This class is thread-safe. */
public final class TlsEngines {

    private static final char[] NO_PASSWORD = {};

    private final String nodeName;
    private final Logger log;

    // Created on first use, and guarded by this.
    private @Nullable SSLContext selfSigned;
    private @Nullable SSLContext trustAll;

    public TlsEngines(String nodeName, Logger log) {
        this.nodeName = nodeName;
        this.log = log;
    }

    public static SSLContext defaultContext() {
        try {
            return SSLContext.getDefault();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the JVM has no default TLS", e);
        }
    }

    public SSLEngine serverEngine(Tls tls) {
        SSLEngine engine =
                tls.context().map(Supplier::get).orElseGet(this::selfSigned).createSSLEngine();
        engine.setUseClientMode(false);
        SSLParameters parameters = engine.getSSLParameters();
        tls.parameters().accept(parameters);
        parameters.setNeedClientAuth(tls.clientAuth());
        engine.setSSLParameters(parameters);
        return engine;
    }

    public SSLEngine clientEngine(Tls tls, String host, int port) {
        SSLContext context = tls.verification()
                ? tls.context().map(Supplier::get).orElseGet(TlsEngines::defaultContext)
                : trustAll();
        SSLEngine engine = context.createSSLEngine(tls.serverName().orElse(host), port);
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        tls.parameters().accept(parameters);
        parameters.setEndpointIdentificationAlgorithm(tls.verification() ? "HTTPS" : null);
        engine.setSSLParameters(parameters);
        return engine;
    }

    @SuppressWarnings("deprecation") // the replacement needs Bouncy Castle, too large for a development option
    private synchronized SSLContext selfSigned() {
        if (selfSigned == null) {
            log.warn(
                    "{} uses a self-signed certificate. That is for development: use an SSL bundle in production.",
                    nodeName);
            try {
                var certificate = new io.netty.handler.ssl.util.SelfSignedCertificate("localhost");
                certificate.delete();
                KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
                store.load(null, null);
                store.setKeyEntry("node", certificate.key(), NO_PASSWORD, new X509Certificate[] {certificate.cert()});
                KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
                keys.init(store, NO_PASSWORD);
                selfSigned = context(keys.getKeyManagers(), null);
            } catch (GeneralSecurityException | IOException e) {
                throw new ActorException(
                        "could not make a self-signed certificate, which needs the JDK's keytool: " + e, e);
            }
        }
        return selfSigned;
    }

    private synchronized SSLContext trustAll() {
        if (trustAll == null) {
            log.warn("{} does not verify the certificates of those that it dials. That is for development.", nodeName);
            trustAll = context(null, InsecureTrustManagerFactory.INSTANCE.getTrustManagers());
        }
        return trustAll;
    }

    private static SSLContext context(KeyManager @Nullable [] keys, TrustManager @Nullable [] trust) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys, trust, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the JVM has no TLS", e);
        }
    }
}
