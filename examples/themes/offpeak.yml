# Many rows, one answer: the themes of each product's reviews, and the three reviews to read first.
# In this folder:
#   offpeak run --config offpeak.yml --provider sandbox
jobs:
  themes:
    table: reviews.jsonl
    group-by: product
    prompt: "{stars} stars: {text}" # how one row is shown
    reduce: |
      Name the common themes in these reviews of the {product}, and say how many reviews raise each.

      {items}
    batch-size: 3 # so that even this table is folded in two rounds; leave it out for real work
    output: out/themes.md
  urgent:
    table: reviews.jsonl
    rank: the greatest risk to a customer's safety first
    top: 3
    output: out/urgent.csv
