"""What only programs and pickles of earlier versions need. A newcomer can skip it."""
