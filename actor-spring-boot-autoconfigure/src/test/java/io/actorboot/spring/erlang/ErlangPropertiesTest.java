package io.actorboot.spring.erlang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.ActorNode;
import io.actorboot.Request;
import io.actorboot.erlang.Cast;
import io.actorboot.erlang.ErlangRecord;
import io.actorboot.erlang.ErlangSpec;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.testing.Erl;
import io.actorboot.net.testing.Ports;
import io.actorboot.net.testing.SelfSigned;
import io.actorboot.remote.Network;
import io.actorboot.remote.PeerInfo;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnMessage;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import io.actorboot.spring.autoconfigure.ActorNetworkAutoConfiguration;
import io.actorboot.spring.network.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class ErlangPropertiesTest {

    private static final int EPMD = Ports.free();

    private static final ApplicationContextRunner RUNNER = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(
                    ActorAutoConfiguration.class, ActorNetworkAutoConfiguration.class, SslAutoConfiguration.class))
            .withUserConfiguration(Till.class);

    private static final ApplicationContextRunner JOINED = RUNNER.withPropertyValues(
            "actor.node.name=shop@localhost",
            "actor.erlang.enabled=true",
            "actor.erlang.cookie=" + Erl.COOKIE,
            "actor.erlang.epmd-port=" + EPMD);

    private static Process epmd;
    private static Erl erl;

    @ErlangRecord
    record Add(int amount) implements Request<Long> {}

    @ErlangRecord
    record OnlyScanned(String text) {}

    @ActorComponent("till")
    static class Till {
        private long total;

        @OnCall
        long add(Add add) {
            total += add.amount();
            return total;
        }

        @OnCall
        String kindOf(Tuple wrapper) {
            return wrapper.get(0).getClass().getSimpleName();
        }

        @OnMessage
        void set(Cast cast) {
            total = (Long) cast.message();
        }
    }

    @BeforeAll
    static void startErlang() {
        epmd = Erl.epmd(EPMD);
        erl = new Erl("erl@localhost", EPMD);
    }

    @AfterAll
    static void stopErlang() {
        if (epmd != null) {
            epmd.destroyForcibly();
            erl.close();
        }
    }

    private static Network networkOf(ApplicationContext context) {
        return context.getBean(ActorNode.class).network();
    }

    private static String call(String request) {
        return erl.eval("gen_server:call({till, shop@localhost}, %s)", request);
    }

    @AfterEach
    void waitUntilTheNodeHasGone() {
        await().pollDelay(Duration.ZERO).until(() -> erl.eval("nodes(hidden)").equals("[]"));
    }

    @Test
    void itIsOffUnlessEnabled() {
        JOINED.withPropertyValues("actor.erlang.enabled=false").run(context -> {
            assertThat(networkOf(context).mode()).isEqualTo(Network.Mode.DISABLED);
            assertThat(erl.eval("net_adm:ping(shop@localhost)")).isEqualTo("pang");
        });
    }

    @Test
    void aloneItOpensOnePortAndKnowsTheRecordsOfHandlers() {
        int port = Ports.free();
        JOINED.withPropertyValues("actor.erlang.port=" + port, "actor.network.max-message-size=100KB")
                .run(context -> {
                    erl.eval("gen_server:cast({till, shop@localhost}, 40)");

                    assertThat(call("{add, 2}")).isEqualTo("42");
                    assertThat(call("{{only_scanned, \"a\"}}")).isEqualTo("<<\"Tuple\">>");
                    assertThat(call("{binary:copy(<<0>>, 200000)}")).contains("bad_message", "limit of 102400 bytes");
                    assertThat(networkOf(context).acceptors()).singleElement().matches(only -> only.port() == port);
                });
    }

    @Test
    void besideANativeNetworkItTakesTheNamesThatMatch() {
        JOINED.withPropertyValues(Networks.node(
                        "shop@localhost",
                        "actor.erlang.match=erl.*@.*",
                        "actor.network.message-packages=io.actorboot.spring.erlang"))
                .run(shop -> RUNNER.withPropertyValues(Networks.node("billing")).run(billing -> {
                    networkOf(billing).connect("shop");

                    assertThat(call("{{only_scanned, \"a\"}}")).isEqualTo("<<\"OnlyScanned\">>");
                    assertThat(networkOf(shop).peers())
                            .extracting(PeerInfo::stack)
                            .containsExactly("native", "erlang");
                }));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anSslBundleSecuresItAndCanDemandACertificate(boolean shows, @TempDir Path folder) throws IOException {
        SelfSigned own = SelfSigned.in(folder);
        String shown = "{certfile, \"%s\"}, {keyfile, \"%s\"}, ".formatted(own.certificate(), own.key());
        Path options = Files.writeString(
                folder.resolve("tls.conf"),
                "[{server, [%s{verify, verify_none}]}, {client, [%s{verify, verify_none}]}]."
                        .formatted(shown, shows ? shown : ""));
        JOINED.withPropertyValues(
                        "spring.ssl.bundle.pem.beam.keystore.certificate=file:" + own.certificate(),
                        "spring.ssl.bundle.pem.beam.keystore.private-key=file:" + own.key(),
                        "spring.ssl.bundle.pem.beam.truststore.certificate=file:" + own.certificate(),
                        "actor.erlang.ssl-bundle=beam",
                        "actor.erlang.client-auth=true")
                .run(context -> {
                    try (Erl secure = new Erl(
                            "secure@localhost", EPMD, "-proto_dist", "inet_tls", "-ssl_dist_optfile", "" + options)) {
                        assertThat(secure.eval("net_adm:ping(shop@localhost)")).isEqualTo(shows ? "pong" : "pang");
                        assertThat(networkOf(context).peers())
                                .filteredOn(PeerInfo::tls)
                                .hasSize(shows ? 1 : 0);
                    }
                });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "erlang.cookie=|actor.erlang.cookie is not set",
                "erlang.cookie=${NO_SUCH_VARIABLE}|actor.erlang.cookie has a placeholder with no value",
                "erlang.match=(|actor.erlang.match is not valid",
                "erlang.epmd-port=0|actor.erlang.epmd-port is not valid",
                "erlang.port=70000|actor.erlang.port is not valid",
                "erlang.tick-time=10ms|actor.erlang.tick-time is not valid",
                "erlang.ssl-bundle=missing|actor.erlang.ssl-bundle is not valid",
                "erlang.client-auth=true|client-auth needs an ssl-bundle with a trust store",
                "node.name=erl@localhost|another node on this host has it"
            })
    void aWrongSettingStopsTheStartAndIsNamed(String setting, String problem) {
        JOINED.withPropertyValues("actor." + setting)
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining(problem));
    }

    @Test
    void besideANativeNetworkItNeedsAPattern() {
        JOINED.withPropertyValues(Networks.node("shop"))
                .run(context ->
                        assertThat(context).getFailure().hasStackTraceContaining("actor.erlang.match is not set"));
    }

    @Test
    void withoutItsModuleItNamesTheDependency() {
        JOINED.withClassLoader(new FilteredClassLoader(ErlangSpec.class))
                .run(context ->
                        assertThat(context).getFailure().hasStackTraceContaining("the module for Erlang is missing"));
    }
}
