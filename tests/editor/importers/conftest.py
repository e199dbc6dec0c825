from tests.support.transcripts import read as read
