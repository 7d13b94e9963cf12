name: party
objective: min

domains:
  drinks:
    values: [thé, café]
  hours:
    values: [7 .. 9]

variables:
  zoé:
    domain: drinks
    cost_function: 1e-05 if zoé == 'café' else 2
  start:
    domain: hours
  end:
    domain: hours

constraints:
  length:
    type: intention
    function: |
      if end <= start:
          return float('inf')
      return (end - start - 2) ** 2
  sleep:
    type: extensional
    variables: [zoé, end]
    default: 0
    values:
      3: café 9 | café 8
      0.5: thé 9

agents: [host, guest]
