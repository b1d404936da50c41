# Several nodes as one house, on PostgreSQL alone.
# Each needs its own actor.node.name, and all the same actor.network.cookie.
spring:
  datasource:
    url: jdbc:postgresql://127.0.0.1:5432/auctions

actor:
  cluster:
    name: auction-house
    jdbc:
      enabled: true
  network:
    flags:
      management: true       # the page's button kills an auction wherever it runs
      inspection: true       # each node's Observer shows the others
