"""The event trees and estimators behind an input."""
