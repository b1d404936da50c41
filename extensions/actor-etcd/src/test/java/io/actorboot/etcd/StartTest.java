package io.actorboot.etcd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnOptions;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.supervision.KeyedSpec;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What stops a start, and what is needed to get in. */
@Tag("long")
class StartTest extends EtcdTestBase {

    private AbstractThrowableAssert<?, ?> assertRefused(Etcd etcd) {
        return assertThatThrownBy(() -> join("a", etcd)).isInstanceOf(ActorException.class);
    }

    @Test
    void anEndpointWhereNothingListensIsNamedUnlessAnotherAnswers() {
        String wrong = "http://127.0.0.1:" + Ports.free();

        assertRefused(Etcd.at(wrong)).hasMessageContainingAll("etcd cannot be used", wrong, "refused");
        awaitNodes(join("a", Etcd.at(wrong, server.url())), "a");
    }

    @Test
    void anEndpointThatNeverAnswersIsNamed() throws IOException {
        try (ServerSocket mute = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
            String url = "http://127.0.0.1:" + mute.getLocalPort();

            assertRefused(Etcd.at(url)).hasMessageContainingAll(url, "did not answer");
        }
    }

    @Test
    void theNameOfARunningNodeIsRefusedAndThatNodeKeepsIt() {
        Etcd brief = etcd().withLeaseTtl(Duration.ofSeconds(3));
        ActorNode first = join("a", brief);
        String record = server.ctl("get", ROOT + "nodes/a@localhost");

        assertRefused(brief)
                .isInstanceOf(NameTakenException.class)
                .hasMessageContainingAll(
                        "a@localhost is in use",
                        "" + first.network().acceptors().getFirst().port());
        assertThat(server.ctl("get", ROOT + "nodes/a@localhost")).isEqualTo(record);
    }

    @Test
    void theNameOfACrashedNodeIsTakenWhenItsLeaseEnds() {
        String lease = server.ctl("lease", "grant", "3").split(" ")[1];
        server.ctl("put", "--lease=" + lease, ROOT + "nodes/a@localhost", "format=1&ttl=3&leaving=false");

        join("a");

        assertThat(server.ctl("get", ROOT + "nodes/a@localhost")).contains("ttl=10");
    }

    @Test
    void aNodeOfALaterFormatStopsTheStart() {
        String lease = server.ctl("lease", "grant", "60").split(" ")[1];
        server.ctl("put", "--lease=" + lease, ROOT + "nodes/b@localhost", "format=2&ttl=3");

        assertRefused(etcd()).hasMessageContaining("b@localhost uses a later format");
    }

    private void requirePasswords() {
        server.ctl("user", "add", "root:top");
        server.ctl("user", "grant-role", "root", "root");
        for (String user : List.of("read", "readwrite")) {
            server.ctl("user", "add", user + ":secret");
            server.ctl("role", "add", user);
            server.ctl("role", "grant-permission", user, "--prefix", user, "/actorboot/");
            server.ctl("user", "grant-role", user, user);
        }
        server.ctl("auth", "enable");
        server.signingIn("--user=root:top");
    }

    @Test
    void aWrongOrMissingPasswordOrRightIsNamed() {
        requirePasswords();

        assertRefused(etcd().withUser("readwrite", "guess"))
                .hasMessageContaining("invalid user ID or password")
                .hasMessageNotContaining("guess");
        assertRefused(etcd()).hasMessageContaining("user name is empty");
        assertRefused(etcd().withUser("readwrite", "secret").withPrefix("/other"))
                .hasMessageContaining("permission denied");
        assertRefused(etcd().withUser("read", "secret"))
                .hasMessageContainingAll("could not register", "permission denied");
    }

    @Test
    void aUserSignsInAgainAfterEtcdHasForgottenItsToken() {
        requirePasswords();
        ActorNode a = join("a", etcd().withUser("readwrite", "secret"));

        server.close();
        server.start();
        server.ctl("put", "/actorboot/config/global/item", "x");
        join("b", etcd().withUser("readwrite", "secret"));

        awaitNodes(a, "a", "b");
        eventually(() -> assertThat(a.cluster().config()).containsKey("item"));
    }

    @Test
    void aTokenThatHasExpiredCostsNeitherAWriteNorTheConnection() {
        requirePasswords();
        ActorNode a = join("a", etcd().withUser("readwrite", "secret"));
        server.ctl("user", "delete", "readwrite");
        server.ctl("user", "add", "readwrite:secret");
        server.ctl("user", "grant-role", "readwrite", "readwrite");

        ActorRef keys = a.spawn(KeyedSpec.of(Where::new), SpawnOptions.named("keys"));

        assertThat(keys.forKey("k").withTimeout(Duration.ofMinutes(1)).call("?", String.class))
                .isEqualTo(a.name());
        assertThat(logged("cannot write")).isEmpty();
        assertThat(logged("has lost its connection to etcd")).isEmpty();
    }

    @Test
    void aRenewalSignsInAgainWhenItsTokenHasExpired() throws IOException {
        requirePasswords();
        try (TokenCheckingProxy proxy = new TokenCheckingProxy(server.url())) {
            ActorNode a = join(
                    "a", Etcd.at(proxy.url()).withUser("readwrite", "secret").withLeaseTtl(Duration.ofSeconds(6)));
            eventually(() -> assertThat(proxy.passedRenewals).hasPositiveValue());

            server.ctl("user", "delete", "readwrite");
            server.ctl("user", "add", "readwrite:secret");
            server.ctl("user", "grant-role", "readwrite", "readwrite");

            eventually(() -> assertThat(proxy.refusedRenewals).hasPositiveValue());
            int passed = proxy.passedRenewals.get();
            eventually(() -> assertThat(proxy.passedRenewals).hasValueGreaterThan(passed));
            assertThat(logged("has lost its")).isEmpty();
            a.close();
        }
    }

    @Test
    void tlsChecksBothSidesAndTheHostName() throws Exception {
        SelfSigned own = SelfSigned.in(folder);
        server.close();
        server = EtcdServer.guardedBy(own, folder.resolve("secure"));
        server.start();
        SSLContext both = own.context(true);
        SSLContext anonymous = own.context(false);

        assertRefused(etcd()).hasMessageContaining("certification path");
        assertRefused(etcd().withTls(() -> anonymous)).hasMessageContaining(server.url());
        assertRefused(Etcd.at(server.url().replace("127.0.0.1", "localhost")).withTls(() -> both))
                .hasMessageContaining("No name matching localhost");
        assertRefused(Etcd.at(server.url().replace("https", "http"))).hasMessageContaining("https");
        awaitNodes(join("a", etcd().withTls(() -> both)), "a");
    }

    @Test
    void settingsThatCannotWorkAreRefusedWithAdvice() {
        for (String endpoint :
                List.of("etcd-1:2379", "", "ftp://etcd", "http://etcd/v3", "http://etcd:70000", "http://a,http://b")) {
            assertThatThrownBy(() -> Etcd.at(endpoint)).hasMessageContaining("Write http://host:2379");
        }
        assertThatThrownBy(() -> Etcd.at("http://me:secret@etcd")).hasMessageNotContaining("secret");
        assertThatThrownBy(() -> etcd().withLeaseTtl(Duration.ofMillis(2_500))).hasMessageContaining("whole seconds");
        assertThatThrownBy(() -> etcd().withTls(() -> null)).hasMessageContaining("needs https");
        assertThat(etcd().withUser("me", "secret").toString()).doesNotContain("secret");
    }
}
