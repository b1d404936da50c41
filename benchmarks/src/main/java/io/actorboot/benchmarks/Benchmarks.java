package io.actorboot.benchmarks;

import io.actorboot.benchmarks.PeerBenchmarks.Setup;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the chosen benchmarks, and prints a Markdown table for each. */
public final class Benchmarks {
    private static final String ALL =
            "peers,bare,remote,groups,cluster,etcd-load,database-load,registry,one-core,scale,spring,overhead,fairness,"
                    + "actuator,web,sockets,durable,durable-transfers,durable-reminders,durable-state,durable-scale";

    private Benchmarks() {}

    /** Takes {@code all}, or names of tables and labels of scenarios with commas between. */
    public static void main(String[] args) throws Exception {
        System.setProperty("slf4j.provider", ForkedProgram.NO_LOGGING);
        System.setProperty("slf4j.internal.verbosity", "WARN");
        System.out.printf(
                "JDK %s, %d cores. Each figure is a median (lowest-highest).%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors());
        List<Scenario> single = new ArrayList<>();
        for (String name : (args.length == 0 || args[0].equals("all") ? ALL : args[0]).split(",", -1)) {
            if (List.of(ALL.split(",", -1)).contains(name)) {
                System.out.printf("%n## %s%n%n", name);
                runTable(name);
            } else {
                single.add(Scenario.labelled(name));
            }
        }
        if (!single.isEmpty()) {
            new PeerBenchmarks(Setup.BARE).run(single);
        }
    }

    private static void runTable(String name) throws Exception {
        switch (name) {
            case "peers" ->
                Chart.write(
                        new PeerBenchmarks(Setup.APPLICATION).run(Scenario.BETWEEN_COMPONENTS),
                        Path.of("target", "performance.svg"));
            case "bare" -> new PeerBenchmarks(Setup.BARE).run(List.of(Scenario.values()));
            case "remote" -> RemoteBenchmarks.run();
            case "cluster" -> ClusterBenchmarks.run();
            case "groups" -> GroupBenchmarks.run();
            case "database-load" -> DatabaseLoad.run();
            case "etcd-load" -> EtcdLoad.run();
            case "registry" -> RegistryBenchmarks.run(200, 15);
            case "sockets" -> SocketBenchmarks.run();
            case "one-core" -> new PeerBenchmarks(Setup.BARE_ON_ONE_CORE).run(Scenario.ON_ONE_CORE);
            case "scale" -> ScaleBenchmarks.run();
            case "spring" -> SpringBenchmarks.handlers();
            case "overhead" -> OverheadBenchmarks.run();
            case "fairness" -> FairnessBenchmarks.run();
            case "actuator" -> SpringBenchmarks.actuator();
            case "web" -> WebBenchmarks.run();
            default -> DurableBenchmarks.run(name, DurableBenchmarks.Size.FULL);
        }
    }
}
