<?xml version="1.0" encoding="UTF-8"?>
<instance>
  <presentation name="party" maximize="true" format="XCSP 2.1_FRODO"/>
  <agents nbAgents="2">
    <agent name="Zoé"/>
    <agent name="Bob"/>
  </agents>
  <domains nbDomains="1">
    <domain name="hours" nbValues="3">-1 7..8</domain>
  </domains>
  <variables nbVariables="3">
    <variable name="café" domain="hours" agent="Zoé"/>
    <variable name="b" domain="hours" agent="Zoé"/>
    <variable name="c" domain="hours" agent="Bob"/>
  </variables>
  <relations nbRelations="3">
    <relation name="joy" arity="2" nbTuples="4" semantics="soft" defaultCost="-infinity">
      5:7 8|8 7 | 1e-05: -1 -1|
      9:8 8
    </relation>
    <relation name="apart" arity="2" nbTuples="1" semantics="conflicts">8 8</relation>
    <relation name="awake" arity="1" nbTuples="2" semantics="supports">7|8</relation>
  </relations>
  <constraints nbConstraints="4" initialCost="2">
    <constraint name="j1" arity="2" scope="café b" reference="joy"/>
    <constraint name="j2" arity="2" scope="c b" reference="joy"/>
    <constraint name="a" arity="2" scope="café c" reference="apart"/>
    <constraint name="w" arity="1" scope="c" reference="awake"/>
  </constraints>
</instance>
